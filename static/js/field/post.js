// A command post: its units, and the incidents around them.
import { element } from "../core/dom.js";
import { messageList } from "./inbox.js";
import { badge, box, button, caption, icon, joined, mark, section, statusOf } from "./parts.js";
import { activeJob, hazardsOf } from "./projection.js";

function unitRow(unit) {
  const job = activeJob(unit);
  const warnings = job ? [...hazardsOf(job).map((hazard) => `Danger: ${hazard}`), ...job.warnings] : [];
  const doing = job ? joined(job.scene.title, job.hospital && `to ${job.hospital.title}`, ...warnings) : "";
  const link = element(
    "a",
    { class: "field-row", href: `#unit-${unit.id}` },
    caption(unit.name, doing),
    badge(statusOf(unit)),
    icon("chevron-right"),
  );
  return element("li", { id: `row-unit-${unit.id}` }, link);
}

function incidentRow(incident) {
  const { id, title, address, km, needs, unit_names, patients_waiting, isUnsent } = incident;
  const detail = isUnsent
    ? joined(address, "not sent yet")
    : joined(
        address,
        km !== null && `${km.toFixed(1)} km`,
        `needs ${needs.join(", ")}`,
        unit_names.length && `sent: ${unit_names.join(", ")}`,
        patients_waiting && `${patients_waiting} waiting for an ambulance`,
      );
  const addPatients = button("button", { act: "patients", incident: id }, icon("user-plus"), "Patients");
  addPatients.setAttribute("aria-label", `Report patients at ${title}`);
  const show = button("field-row grow", { act: "show", incident: id }, mark(incident), caption(title, detail));
  return element("li", { id: `row-incident-${id}` }, show, addPatients);
}

export function postPanel({ units, incidents, messages }, name) {
  const advice = element("p", {}, "Report one with the button below.");
  return [
    element("header", {}, element("h1", {}, name)),
    section("Units", units.map(unitRow)),
    messageList(messages),
    section(units.length ? "Nearby incidents" : "Incidents", incidents.map(incidentRow)) ||
      box("empty", icon("circle-check"), element("strong", {}, "No open incidents"), advice),
  ];
}
