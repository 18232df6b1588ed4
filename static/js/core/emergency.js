// A crew's emergency covers the page and sounds until a dispatcher, here or elsewhere, answers it.
import { alarmOn } from "./alarm.js";
import { on } from "./dom.js";
import { connection } from "./live.js";
import { toast } from "./overlays.js";

const dialog = document.getElementById("emergency");

if (dialog) {
  const setAlarm = alarmOn(dialog);
  dialog.addEventListener("morphed", () => setAlarm(Boolean(dialog.querySelector("section"))));
  // Without the server, the dispatcher still needs the page below. The alarm returns with the line.
  on("click", "#emergency button", () => {
    if (connection.state === "live") return;
    setAlarm(false);
    toast("There is no connection, so the crew does not know that you have answered. Use the radio.", { tone: "danger" });
  });
}
