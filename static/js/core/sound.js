// The page's one audio context. Browsers let it play only once the page has been touched.
let audio = null;

/** Its state is "running" if sound is allowed. */
export function audioContext() {
  // Otherwise an iPad in silent mode mutes it.
  if (navigator.audioSession) navigator.audioSession.type = "playback";
  audio ??= new AudioContext();
  if (audio.state !== "running") audio.resume().catch(() => {});
  return audio;
}

/** Safari starts sound only during a tap, and stops it again after a call or a locked screen. */
export function allowSoundOnTaps() {
  const allow = () => {
    const show = () => (document.documentElement.dataset.sound = audio.state === "running" ? "on" : "off");
    audioContext().onstatechange = show;
    show();
  };
  for (const type of ["click", "keyup"]) addEventListener(type, allow, true);
}
