// What the crew's buttons report.
import { now } from "../core/clock.js";
import { on } from "../core/dom.js";
import { ask } from "../core/overlays.js";
import { markSeen } from "./news.js";
import { dismiss, report, sendAgain } from "./outbox.js";
import { words } from "./parts.js";
import { currentView } from "./view.js";

// The button offers the next step at once, so a glove that bounces would take two.
const BOUNCE_MS = 800;

function isBounce() {
  const { classList } = document.getElementById("actions");
  if (classList.contains("is-resting")) return true;
  classList.add("is-resting");
  setTimeout(() => classList.remove("is-resting"), BOUNCE_MS);
  return false;
}

/** The job and step are those that the button showed, whatever has arrived since. */
function aboutJob({ unit }, data) {
  const job = unit.jobs.find(({ id }) => id === Number(data.job));
  const effect = { unitId: unit.id, jobId: job.id, status: data.status };
  return { job, effect, label: `${unit.name}, ${job.scene.title}: “${words(data.status)}”` };
}

export function reportTriage({ unit, job }, { triage }) {
  if (!job?.scene.patient_id) return;
  report(`PATCH patients/${job.scene.patient_id}`, { triage }, {
    label: `${job.scene.title} is now ${triage}`,
    timeField: "triaged_at",
    effect: { type: "scene", unitId: unit.id, jobId: job.id, values: { triage } },
  });
}

const ACTS = {
  step(view, data) {
    if (isBounce()) return;
    const { job, effect, label } = aboutJob(view, data);
    if (data.status === "done") markSeen(job, "finished");
    const options = { label, timeField: "at", effect: { ...effect, type: "step" } };
    // The hospital that this tablet knows of, in case the crew has been redirected since.
    report(`POST assignments/${job.id}/status`, { status: data.status, hospital_id: job.hospital?.id }, options);
  },

  undo(view, data) {
    if (isBounce()) return;
    const { job, effect, label } = aboutJob(view, data);
    markSeen({ ...job, status: "on_scene" });
    const options = { label: `${label} undone`, effect: { ...effect, type: "undo" } };
    report(`POST assignments/${job.id}/undo`, { status: data.status }, options);
  },

  minutes({ unit, job }, { minutes }) {
    if (!job) return;
    const values = { expected_finish: new Date(now() + minutes * 60_000).toISOString() };
    report(`PATCH assignments/${job.id}`, { minutes_left: Number(minutes) }, {
      label: `${unit.name}, ${job.scene.title}: ${minutes} min left`,
      timeField: "at",
      effect: { type: "job", unitId: unit.id, jobId: job.id, values },
    });
  },

  triage: reportTriage,

  async service({ unit, job }) {
    const question = `Take ${unit.name} out of service?${job ? " The dispatcher decides about your job." : ""}`;
    if (unit.in_service && !(await ask(question, "Out of service"))) return;
    const values = { in_service: !unit.in_service };
    report(`PATCH units/${unit.id}`, values, {
      label: `${unit.name} is ${unit.in_service ? "out of" : "back in"} service`,
      timeField: "status_at",
      effect: { type: "unit", unitId: unit.id, values },
    });
  },

  dismiss: (_, { key }) => dismiss(key),
  again: (_, { key }) => sendAgain(key),
};

on("click", "[data-act]", ({ dataset }, { detail: taps }) => {
  // A double tap on "Understood" would go on to the step that lies below it.
  if (taps > 1 && ["step", "undo"].includes(dataset.act)) return;
  ACTS[dataset.act]?.(currentView(), { ...dataset });
});
