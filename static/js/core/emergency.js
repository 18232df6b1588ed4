// A crew's emergency covers the page and sounds until a dispatcher, here or elsewhere, answers it.
import { alarmOn } from "./alarm.js";

const dialog = document.getElementById("emergency");

if (dialog) {
  const setAlarm = alarmOn(dialog);
  dialog.addEventListener("morphed", () => setAlarm(Boolean(dialog.querySelector("section"))));
}
