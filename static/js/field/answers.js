// What tells the desk that it has been heard: acknowledgements, receipts and check-ins.
import { api } from "../core/api.js";
import { now } from "../core/clock.js";
import { on } from "../core/dom.js";
import { openDialog } from "../core/overlays.js";
import { picture } from "./briefing.js";
import { onReport } from "./forms.js";
import { report } from "./outbox.js";
import { hazardsOf } from "./projection.js";
import { currentView } from "./view.js";

/** A dispatcher who only looks in on a crew's page must not answer in its name. */
export const isTheCrew = document.getElementById("main").dataset.role === "field";

const answerDialog = document.getElementById("report-answer");
const confirming = new Set();
let answered = null;

export function acknowledge(unit, job) {
  if (!isTheCrew) return;
  const values = { acknowledged_at: new Date(now()).toISOString(), warned_at: null };
  report(`POST assignments/${job.id}/acknowledge`, { hazards: hazardsOf(job) }, {
    label: `${unit.name}, ${job.scene.title}: “Understood”`,
    timeField: "at",
    effect: { type: "job", unitId: unit.id, jobId: job.id, values },
  });
}

export function markRead({ id, text }, answer = "") {
  report(`POST messages/${id}/read`, { answer }, {
    label: `“${answer || "Understood"}” to “${text}”`,
    timeField: "at",
    effect: { type: "read", messageId: id, answer },
  });
}

export function writeAnswer(message) {
  answered = message;
  answerDialog.querySelector("[data-question]").textContent = message.text;
  openDialog(answerDialog.id);
}

/** Not through the outbox: the next briefing says if it has to be tried again. */
function confirmDelivery() {
  for (const { id, receipts } of picture()?.messages ?? []) {
    if (confirming.has(id) || receipts.every((receipt) => receipt.delivered_at)) continue;
    confirming.add(id);
    api("POST", `messages/${id}/delivered`, {}).catch(() => confirming.delete(id));
  }
}

onReport(answerDialog.id, ({ answer }) => (answer ? markRead(answered, answer) : ["answer", "write a few words"]));

on("click", "[data-act=answer]", ({ dataset }) => {
  writeAnswer(currentView().messages.find(({ id }) => id === Number(dataset.message)));
});

on("click", "[data-act=acknowledge]", () => {
  const { unit, job } = currentView();
  if (job) acknowledge(unit, job);
});

on("click", "[data-act=check-in]", () => {
  const { unit } = currentView();
  const options = { label: `${unit.name}: all is well`, timeField: "at", effect: { unitId: unit.id } };
  report(`POST units/${unit.id}/check-in`, {}, options);
});

if (isTheCrew) document.addEventListener("briefing:changed", confirmDelivery);
