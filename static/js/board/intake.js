// The forms for new records.
import { emit, on } from "../core/dom.js";
import "../core/needs.js";
import { toast } from "../core/overlays.js";
import "../map/location-box.js";
import "./call-types.js";
import { showPanel } from "./finders.js";
import { offerToUndo } from "./same-incident.js";
import { select } from "./selection.js";
import { closeSheet, focusFirstField, showSheet } from "./sheets.js";
import { putAside } from "./unfinished.js";

export function startIntake(kind) {
  const sheet = showSheet(`new-${kind}`);
  const form = sheet.querySelector("form");
  if (!form.hasAttribute("aria-busy")) putAside(form);
  focusFirstField(sheet);
  return sheet;
}

/** A call needs a point or words for its place. Words alone are saved as unverified. */
function checkPlace(form) {
  const box = form.querySelector("location-box");
  const text = box.querySelector("[data-part=text]");
  text.required = !box.point;
  const isGuess = !box.point && text.value.trim() !== "" && document.activeElement !== text;
  document.getElementById("place-guessed").hidden = !isGuess;
}

function announceIncident({ result, submitter }) {
  if (result.merged_into_id) offerToUndo(result, submitter.dataset.same);
  else toast(`#${result.number} ${result.title} added${result.unverified ? ", with its place unverified" : ""}`);
  select(`incident-${result.merged_into_id ?? result.id}`);
}

for (const type of ["input", "focusin", "focusout"]) on(type, "#new-incident-form", checkPlace);

on("change", "[data-names-next]", (list) => {
  Object.assign(list.nextElementSibling, { name: `${list.dataset.namesNext}.${list.value}`, disabled: !list.value });
});

// An ambulance has no capabilities, whatever was ticked before the kind was chosen.
on("api:before", "form:has([data-for-rescue])", (_, { detail: { body } }) => {
  if (body.kind === "ambulance") body.capabilities = [];
});

on("click", "[data-new]", ({ dataset }) => {
  const sheet = startIntake(dataset.new);
  if (dataset.site) emit(sheet, "board:site", JSON.parse(dataset.site));
});

on("api:done", "[data-creates]", ({ dataset: { creates: kind } }, { detail }) => {
  closeSheet();
  showPanel(`${kind}s`);
  if (kind === "incident") return announceIncident(detail);
  const { name, items } = detail.result;
  toast(`${name ?? `${items.length} patient${items.length > 1 ? "s" : ""}`} added`);
});
