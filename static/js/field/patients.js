// Reporting patients: one tap for each, and tags if there is time.
import { element, on, setText } from "../core/dom.js";
import { openDialog } from "../core/overlays.js";
import { locate, onReport } from "./forms.js";
import { report } from "./outbox.js";
import { mark, placeInWords } from "./parts.js";
import { currentView } from "./view.js";

const dialog = document.getElementById("report-patients");
const form = dialog.querySelector("form");
const rows = dialog.querySelector("[data-rows]");
const incidentChoice = form.elements.incident_id;
let offered = [];

function showCount() {
  const count = rows.children.length;
  setText(form.querySelector(".primary"), count === 1 ? "Report 1 patient" : `Report ${count || ""} patients`);
}

function chosenIncident() {
  return offered.find(({ id }) => String(id) === incidentChoice.value);
}

/** One that was unsent when the dialog opened may have got its id since. */
function idOf(incident, { incidents }) {
  if (!incident?.isUnsent) return incident?.id;
  const isSame = ({ title, lat, lon }) => title === incident.title && lat === incident.lat && lon === incident.lon;
  return incidents.find(isSame)?.id;
}

function readRow(row) {
  const part = (name) => row.querySelector(`[data-part=${name}]`);
  return {
    triage: row.dataset.triage,
    tag: part("tag").value.trim() || undefined,
    requires: [part("requires").value].filter(Boolean),
    trapped: part("trapped").checked,
  };
}

on("click", "[data-act=patients]", ({ dataset }) => {
  const { incidents = [], unit, job } = currentView() ?? {};
  const isOnScene = job?.status === "on_scene";
  offered = incidents;
  const options = incidents.map(({ id, title }) => element("option", { value: id }, title));
  incidentChoice.replaceChildren(incidentChoice.options[0], ...options);
  incidentChoice.value = dataset.incident ?? (isOnScene && job.scene.incident_id);
  if (!chosenIncident()) incidentChoice.value = "";
  openDialog(dialog.id);
  locate(dialog, dataset.incident ? chosenIncident() : isOnScene && unit);
});

incidentChoice.addEventListener("change", () => chosenIncident() && locate(dialog, chosenIncident()));

on("click", "[data-add]", ({ dataset: { add: triage } }) => {
  const row = document.getElementById("patient-row").content.firstElementChild.cloneNode(true);
  row.dataset.triage = triage;
  row.prepend(mark({ triage }));
  rows.append(row);
  showCount();
});

on("click", "[data-remove]", (button) => {
  button.closest("li").remove();
  showCount();
});

// A report each, so that one tag that is taken does not hold back the other patients.
onReport(dialog.id, ({ lat, lon, notes: typed }, view) => {
  const notes = form.querySelector("location-box").withAddress(typed);
  const patients = [...rows.children].map(readRow);
  const incident_id = idOf(chosenIncident(), view);
  if (!patients.length) return ["patients", "Tap a colour once for each patient."];
  if (!incident_id && patients.some(({ trapped }) => trapped)) {
    return ["incident_id", "a trapped patient needs the incident that will free them"];
  }
  for (const patient of patients) {
    const { tag = "without tag", triage, trapped, requires } = patient;
    const facts = [`Patient ${tag}`, triage, trapped && "trapped", ...requires, `at ${placeInWords({ lat, lon })}`, notes];
    const label = facts.filter(Boolean).join(", ");
    report("POST patients", { ...patient, lat, lon, notes, incident_id }, { label, timeField: "reported_at" });
  }
  rows.replaceChildren();
  showCount();
});
