// Backup, Worse than reported and Emergency.
import { on } from "../core/dom.js";
import { openDialog } from "../core/overlays.js";
import { onReport, saySaved } from "./forms.js";
import { markHazardSeen } from "./news.js";
import { report } from "./outbox.js";
import { isAboard } from "./projection.js";
import { reportTriage } from "./taps.js";
import { currentView } from "./view.js";

// The second half of a double tap must not confirm an emergency.
const DEAF_MS = 500;
const TRIAGE_RANK = { green: 1, untriaged: 1, yellow: 2, red: 3, black: 3 };

const row = document.getElementById("help");
const worse = document.getElementById("report-worse");
const confirmation = document.querySelector("[data-act=emergency]");

export function showHelp({ unit, job }) {
  row.hidden = document.getElementById("news-emergency").hidden = !unit;
  // Backup is sent to the scene, which an ambulance has left once its patient is aboard.
  row.querySelector("[data-open=backup]").disabled = !job || isAboard(job);
  row.querySelector("[data-act=worse]").disabled = !job;
}

on("click", "[data-act=backup]", ({ dataset, textContent }) => {
  const { unit, job } = currentView();
  if (!job) return;
  const label = `${unit.name} asks for backup at ${job.scene.title}: ${textContent}`;
  report(`POST assignments/${job.id}/backup`, { need: dataset.need }, { label, timeField: "at", effect: { unitId: unit.id } });
  saySaved(`Backup: ${textContent}.`);
});

/** It offers only what is worse than now, and starts at one step up. */
on("click", "[data-act=worse]", () => {
  const { scene } = currentView().job;
  const rankOf = (value) => TRIAGE_RANK[value] ?? Number(value);
  for (const field of ["severity", "triage"]) {
    const inputs = [...worse.querySelectorAll(`[name=${field}]`)];
    for (const input of inputs) input.disabled = !scene[field] || rankOf(input.value) <= rankOf(scene[field]);
    const offered = inputs.filter((input) => !input.disabled);
    for (const input of inputs) input.checked = input === offered[0];
    inputs[0].closest("fieldset").hidden = !offered.length;
  }
  // The keyboard would cover the button.
  openDialog(worse.id).querySelector(".primary").focus();
});

onReport(worse.id, ({ triage, ...body }, view) => {
  const { unit, job } = view;
  if (!job) return;
  if (triage) reportTriage(view, { triage });
  const { severity, hazard } = body;
  const text = [triage && `The patient is now ${triage}.`, body.text].filter(Boolean).join(" ");
  const facts = [severity && `severity ${severity}`, hazard && `hazard: ${hazard}`, text];
  report(`POST assignments/${job.id}/worse`, { ...body, text }, {
    label: [`${unit.name}: ${job.scene.title} is worse than reported`, ...facts].filter(Boolean).join(", "),
    timeField: "at",
    effect: { type: "scene", unitId: unit.id, jobId: job.id, values: severity ? { severity } : {} },
  });
  if (hazard) markHazardSeen(job, hazard.trim());
});

on("click", "[data-open=confirm-emergency]", () => {
  confirmation.disabled = true;
  setTimeout(() => (confirmation.disabled = false), DEAF_MS);
});

on("click", "[data-act=emergency]", () => {
  const { unit } = currentView();
  report(`POST units/${unit.id}/emergency`, {}, {
    label: `EMERGENCY: ${unit.name} is in danger`,
    timeField: "at",
    effect: { type: "emergency", unitId: unit.id },
    goesFirst: true,
  });
});
