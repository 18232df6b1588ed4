// The ticks and counts of templates/macros/needs.html.
import { on } from "./dom.js";

function check(needs) {
  const message = needs.querySelector(".need :checked") ? "" : "Tick at least one need.";
  needs.querySelector("input")?.setCustomValidity(message);
}

/** A letter ticks the next need that starts with it, or clears them if all are ticked. */
function tickByLetter(needs, letter) {
  const startsWithIt = (box) => box.labels[0].textContent.toLowerCase().startsWith(letter);
  const boxes = [...needs.querySelectorAll(".need [type=checkbox]")].filter(startsWithIt);
  const next = boxes.find((box) => !box.checked);
  for (const box of next ? [next] : boxes) box.click();
  (next ?? boxes[0])?.focus();
  return boxes.length > 0;
}

on("keydown", "form:has([data-needs])", (form, event) => {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  if (key.length > 1 || ctrlKey || metaKey || altKey || !target.closest("[data-severity], [data-needs]")) return;
  const severity = target.closest("[data-severity]")?.querySelector(`[value="${CSS.escape(key)}"]`);
  const count = target.type === "checkbox" && target.checked && /\d/.test(key) && target.closest(".need")?.lastElementChild;
  if (severity) {
    severity.click();
    severity.focus();
  }
  if (count) {
    count.focus();
    count.select();
  }
  if (severity || tickByLetter(form.querySelector("[data-needs]"), key.toLowerCase())) event.preventDefault();
});

// While capturing, so that a draft is saved with the count already reset.
on("input", ".need [type=checkbox]", (box) => {
  if (!box.checked) box.closest(".need").lastElementChild.value = 1;
}, true);
on("input", "[data-needs]", check);
on("focusin", "form:has([data-needs])", (form) => check(form.querySelector("[data-needs]")));
