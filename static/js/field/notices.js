// What has not been sent yet, and what the server would not take.
import { now, speed } from "../core/clock.js";
import { element } from "../core/dom.js";
import { connection } from "../core/live.js";
import { isArchived } from "./briefing.js";
import { refusals, waiting } from "./outbox.js";
import { box, button, icon, notice } from "./parts.js";
import { safetyOfReports } from "./store.js";

// On a good line a report is gone before anyone could read that it is waiting.
const UNREMARKABLE_MS = 2000;
const FATES = {
  saving: "Saving…",
  kept: "Kept on this tablet, and sent by itself.",
  fragile: "The tablet cannot store this: keep this page open.",
};

function refusalNotice({ key, time, label, cause, isUnheard, effect }) {
  const usual = isUnheard ? "The dispatcher does not know." : "It goes to the dispatcher to decide.";
  const outcome = effect?.type === "emergency" ? "Your emergency has NOT got through. Use the radio now." : usual;
  const said = notice("danger", element("strong", {}, `Not accepted: ${time} ${label}`), element("p", {}, `${cause} ${outcome}`));
  if (isUnheard) said.append(button("button", { act: "again", key }, "Send again"));
  said.append(button("button", { act: "dismiss", key }, isUnheard ? "Discard" : "Understood"));
  said.id = `refusal-${key}`;
  return said;
}

function waitingNotice(reports) {
  const isOverdue = now() - Date.parse(reports[0].at) > UNREMARKABLE_MS * speed();
  if (connection.state === "live" && !isOverdue) return null;
  const fate = FATES[safetyOfReports()];
  const latest = reports.at(-1);
  const text = element(
    "p",
    { class: "grow truncate" },
    element("strong", {}, `${reports.length} waiting to be sent. `),
    `${fate} Latest: ${latest.time} ${latest.label}`,
  );
  return box("notice warn", icon("cloud-off"), text);
}

function archivedNotice() {
  const text = "Nobody may be reading what you report here. Ask the dispatcher by radio.";
  return notice("danger", element("strong", {}, "This operation has been archived"), element("p", {}, text));
}

export function notices() {
  const reports = waiting();
  return [isArchived() && archivedNotice(), ...refusals().map(refusalNotice), reports.length > 0 && waitingNotice(reports)];
}
