// The forms for new records, and the helps that get a call entered in seconds.
import { api } from "../core/api.js";
import { clockTime } from "../core/clock.js";
import { element, emit, on } from "../core/dom.js";
import { toast } from "../core/overlays.js";
import "../map/location-box.js";
import { showPanel } from "./finders.js";
import { select } from "./selection.js";
import { closeSheet, focusFirstField, showSheet } from "./sheets.js";

export function startIntake(kind) {
  const sheet = showSheet(`new-${kind}`);
  focusFirstField(sheet);
  return sheet;
}

async function warnOfDuplicates(box) {
  const point = box.point;
  const answer = point && (await api("GET", `incidents/similar?${new URLSearchParams(point)}`).catch(() => null));
  if (JSON.stringify(point) !== JSON.stringify(box.point)) return;
  const links = (answer?.items ?? []).slice(0, 3).map(({ id, title, reported_at }) => {
    const attributes = { type: "button", class: "link", tabindex: -1, "data-select": `incident-${id}` };
    return element("button", attributes, `${title}, ${clockTime(Date.parse(reported_at))}`);
  });
  const warning = document.getElementById("duplicates");
  warning.replaceChildren(element("strong", {}, "Already reported nearby. Is it the same?"), ...links);
  warning.hidden = !links.length;
  box.after(warning);
}

function checkNeeds(needs) {
  const message = needs.querySelector(":checked") ? "" : "Tick at least one need.";
  needs.querySelector("input")?.setCustomValidity(message);
}

/** A letter ticks the next need that starts with it, or clears them if all are ticked. */
function tickByLetter(needs, letter) {
  const startsWithIt = (box) => box.labels[0].textContent.toLowerCase().startsWith(letter);
  const boxes = [...needs.querySelectorAll("[type=checkbox]")].filter(startsWithIt);
  const next = boxes.find((box) => !box.checked);
  for (const box of next ? [next] : boxes) box.click();
  (next ?? boxes[0])?.focus();
  return boxes.length > 0;
}

on("keydown", "form:has([data-needs])", (form, event) => {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  if (key.length > 1 || ctrlKey || metaKey || altKey || !target.closest("[data-severity], [data-needs]")) return;
  const severity = target.closest("[data-severity]")?.querySelector(`[value="${CSS.escape(key)}"]`);
  const count = target.type === "checkbox" && target.checked && /\d/.test(key) && target.closest(".need").lastElementChild;
  if (severity) severity.click(), severity.focus();
  if (count) count.focus(), count.select();
  if (severity || tickByLetter(form.querySelector("[data-needs]"), key.toLowerCase())) event.preventDefault();
});

on("input", "[data-needs] [type=checkbox]", (box) => {
  if (!box.checked) box.closest(".need").lastElementChild.value = 1;
}, true);
on("input", "[data-needs]", checkNeeds);
on("focusin", "form:has([data-needs])", (form) => checkNeeds(form.querySelector("[data-needs]")));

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
on("locate", "#new-incident location-box", warnOfDuplicates);
on("reset", "#new-incident-form", () => (document.getElementById("duplicates").hidden = true));

on("api:done", "[data-creates]", ({ dataset: { creates: kind } }, { detail: { result } }) => {
  const records = result.items ?? [result];
  const name = result.title ?? result.name ?? `${records.length} patient${records.length > 1 ? "s" : ""}`;
  closeSheet();
  showPanel(`${kind}s`);
  toast(`${name} added`);
  if (kind === "incident") select(`incident-${result.id}`);
});
