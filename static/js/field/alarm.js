// Two tones and a buzz, over and over. Browsers allow both only once the page has been touched.
const REPEAT_MS = 3000;
const TONES_HZ = [880, 660, 880, 660];
const TONE_SECONDS = 0.22;

let audio = null;
let timer = null;

function sound() {
  if (!audio) return;
  navigator.vibrate?.([400, 150, 400]);
  if (audio.state !== "running") return;
  const oscillator = new OscillatorNode(audio, { type: "triangle" });
  const start = audio.currentTime;
  TONES_HZ.forEach((pitch, index) => oscillator.frequency.setValueAtTime(pitch, start + index * TONE_SECONDS));
  oscillator.connect(audio.destination);
  oscillator.start();
  oscillator.stop(start + TONES_HZ.length * TONE_SECONDS);
}

export function setAlarm(isOn) {
  if (isOn === Boolean(timer)) return;
  clearInterval(timer);
  timer = isOn ? setInterval(() => document.querySelector("#news[open]") && sound(), REPEAT_MS) : null;
  if (isOn) sound();
}

addEventListener("click", () => {
  audio ??= new AudioContext();
  if (audio.state !== "running") audio.resume().catch(() => {});
  document.documentElement.dataset.sound = "on";
}, true);
