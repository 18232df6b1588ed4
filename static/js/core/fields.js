// A form's controls as the JSON that the API takes.
//
//   name="a.b"            nested: {a: {b: …}}         name="a[]"   a list of the ticked values
//   type="number"         a number                    a check box  true or false
//   type="datetime-local" a time in the operation's zone
//   data-type="number", "json" or "list" (split at commas)
//   data-omit="0"         leave this value out        data-nullable   empty text is null
//
// A POST leaves out what is empty. A PATCH has only the fields that were edited.
import { fromLocal } from "./clock.js";

const READERS = {
  number: Number,
  range: Number,
  json: JSON.parse,
  "datetime-local": fromLocal,
  list: (text) => text.split(",").map((item) => item.trim()).filter(Boolean),
};

export const isTickable = (control) => control.type === "checkbox" || control.type === "radio";
export const controlsOf = (form) =>
  [...form.elements].filter((each) => each.name && each.matches(":is(input, select, textarea):enabled"));
export const fieldOf = (control) => control.name.split(/[.[]/)[0];

export function isEdited(control) {
  if (isTickable(control)) return control.checked !== control.defaultChecked;
  if (control.tagName !== "SELECT") return "defaultValue" in control && control.value !== control.defaultValue;
  const initial = [...control.options].findIndex((option) => option.defaultSelected);
  return control.length > 0 && control.selectedIndex !== Math.max(initial, 0);
}

/** Take what the form shows as its saved state. */
export function markSaved(form) {
  for (const control of controlsOf(form)) {
    if (isTickable(control)) control.defaultChecked = control.checked;
    else if (control.options) for (const each of control.options) each.defaultSelected = each.selected;
    else if (control.type !== "password") control.defaultValue = control.value;
    else control.value = "";
  }
}

function valueOf(control) {
  if (control.type === "checkbox" && !control.hasAttribute("value")) return control.checked;
  if (isTickable(control) && !control.checked) return undefined;
  if (control.value === control.dataset.omit) return undefined;
  const type = control.dataset.type ?? control.type;
  if (type !== "list" && control.value.trim() === "") {
    return type in READERS || "nullable" in control.dataset ? null : "";
  }
  return (READERS[type] ?? String)(control.value);
}

function put(body, name, value) {
  const path = name.replace("[]", "").split(".");
  const last = path.pop();
  const holder = path.reduce((outer, key, depth) => {
    const isIndexed = (path[depth + 1] ?? last) === "0";
    return (outer[key] ??= isIndexed ? [] : {});
  }, body);
  if (name.endsWith("[]")) holder[last] = [...(holder[last] ?? []), ...(value === undefined ? [] : [value])];
  else if (value !== undefined) holder[last] = value;
}

export function readForm(form, { editedOnly = false } = {}) {
  const controls = controlsOf(form);
  // A hidden input cannot tell whether it was edited, so it goes along with its field.
  const edited = new Set(controls.filter(isEdited).map(fieldOf));
  const body = {};
  for (const control of controls) {
    if (editedOnly && !edited.has(fieldOf(control))) continue;
    const value = valueOf(control);
    if (editedOnly || (value !== null && value !== "")) put(body, control.name, value);
  }
  return body;
}
