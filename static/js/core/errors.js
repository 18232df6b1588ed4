// A refusal, shown at the fields that it names.
import { element } from "./dom.js";
import { controlsOf, fieldOf } from "./fields.js";

export function clearErrors(form) {
  for (const note of form.querySelectorAll("[data-error]")) note.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
}

/** A control also answers for the fields in its `data-fields`, such as "lat lon". */
function controlFor(form, field) {
  const visible = controlsOf(form).filter((control) => control.type !== "hidden");
  const [first] = field.split(".");
  return (
    visible.find((control) => control.name === field) ??
    form.querySelector(`[data-fields~="${CSS.escape(first)}"]`) ??
    visible.find((control) => fieldOf(control) === first)
  );
}

const sentence = (text) => text[0].toUpperCase() + text.slice(1);

export function showErrors(form, { detail, errors = [] }) {
  clearErrors(form);
  const placed = errors.filter(({ field, message }) => {
    const control = controlFor(form, field);
    if (!control || control.hasAttribute("aria-invalid")) return Boolean(control);
    control.setAttribute("aria-invalid", "true");
    control.closest("details")?.setAttribute("open", "");
    const note = element("span", { class: "field-error", role: "alert", "data-error": "" }, sentence(message));
    (control.closest(".field:not(label)") ?? control.parentElement).append(note);
    return true;
  });
  if (placed.length) form.querySelector("[aria-invalid]").focus();
  if (placed.length && placed.length === errors.length) return;
  const note = element("p", { class: "notice danger", role: "alert", "data-error": "" }, detail);
  form.prepend(note);
  note.scrollIntoView({ block: "nearest" });
}
