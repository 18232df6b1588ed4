// A form with an id and `data-draft` keeps what was typed across a reload or a new sign-in.
import { on } from "./dom.js";
import { controlsOf, isEdited, isTickable } from "./fields.js";

const keyOf = (form) => `draft ${location.pathname} ${form.getAttribute("id")}`;
const nameOf = (control) => (isTickable(control) ? `${control.name}=${control.value}` : control.name);
const stateOf = (control) => (isTickable(control) ? "checked" : "value");
const keptControls = (form) =>
  controlsOf(form).filter((control) => !["password", "file"].includes(control.type));

function save(form) {
  const edits = keptControls(form).filter(isEdited).map((each) => [nameOf(each), each[stateOf(each)]]);
  sessionStorage.setItem(keyOf(form), JSON.stringify(edits));
}

function restore(form) {
  const edits = new Map(JSON.parse(sessionStorage.getItem(keyOf(form))));
  for (const control of keptControls(form)) {
    if (edits.has(nameOf(control))) control[stateOf(control)] = edits.get(nameOf(control));
  }
}

export const restoreDrafts = (root) => root.querySelectorAll("form[data-draft]").forEach(restore);

on("input", "form[data-draft]", save);
for (const type of ["reset", "api:done"]) {
  on(type, "form[data-draft]", (form) => sessionStorage.removeItem(keyOf(form)));
}
restoreDrafts(document);
