// A dialog that stays open, with two tones and a buzz over and over, until it is answered.
import { audioContext } from "./sound.js";

const REPEAT_MS = 3000;
const TONES_HZ = [880, 660, 880, 660];
const TONE_SECONDS = 0.22;

export function sound() {
  if (navigator.userActivation?.hasBeenActive === false) return;
  navigator.vibrate?.([400, 150, 400]);
  const audio = audioContext();
  if (audio.state !== "running") return;
  const oscillator = new OscillatorNode(audio, { type: "triangle" });
  const start = audio.currentTime;
  TONES_HZ.forEach((pitch, index) => oscillator.frequency.setValueAtTime(pitch, start + index * TONE_SECONDS));
  oscillator.connect(audio.destination);
  oscillator.start();
  oscillator.stop(start + TONES_HZ.length * TONE_SECONDS);
}

/** Returns the function that turns the alarm on and off. */
export function alarmOn(dialog) {
  let timer = null;
  const show = () => timer && dialog.isConnected && !dialog.open && dialog.showModal();
  // A second Esc, or Android's back button, closes a dialog whatever the page says.
  dialog.addEventListener("cancel", (event) => event.preventDefault());
  dialog.addEventListener("close", show);
  return (isOn) => {
    if (isOn === Boolean(timer)) return;
    clearInterval(timer);
    timer = isOn ? setInterval(() => dialog.isConnected && sound(), REPEAT_MS) : null;
    if (!isOn) return dialog.close();
    show();
    sound();
  };
}
