// A form with an id and `data-draft` keeps what was typed: across a reload, a closed tab or a
// session that ran out, but not past signing out. A value in `data-draft` tells its drafts apart.
import { on } from "./dom.js";
import { controlsOf, isEdited, isTickable } from "./fields.js";

const PREFIX = "draft ";
// About a shift.
const LIFETIME_MS = 12 * 3_600_000;

const stemOf = (form) => `${PREFIX}${location.pathname} ${form.getAttribute("id")} `;
const keyOf = (form, name = form.dataset.draft) => stemOf(form) + name;
const keysFrom = (start) => Object.keys(localStorage).filter((key) => key.startsWith(start));
const nameOf = (control) => (isTickable(control) ? `${control.name}=${control.value}` : control.name);
const stateOf = (control) => (isTickable(control) ? "checked" : "value");
const keptControls = (form) =>
  controlsOf(form).filter((control) => !["password", "file"].includes(control.type));

function load(key) {
  const { at = 0, edits = [] } = JSON.parse(localStorage.getItem(key)) ?? {};
  return { at, edits: new Map(edits) };
}

export function discardDraft(form, name) {
  localStorage.removeItem(keyOf(form, name));
}

function save(form) {
  const edits = keptControls(form).filter(isEdited).map((each) => [nameOf(each), each[stateOf(each)]]);
  if (edits.length) localStorage.setItem(keyOf(form), JSON.stringify({ at: Date.now(), edits }));
  else discardDraft(form);
}

function restore(form) {
  const { edits } = load(keyOf(form));
  for (const control of keptControls(form)) {
    if (edits.has(nameOf(control))) control[stateOf(control)] = edits.get(nameOf(control));
  }
}

/** All that are kept for this form, oldest first. Each has its `name` and a map of `edits`. */
export function draftsOf(form) {
  const drafts = keysFrom(stemOf(form)).map((key) => ({ name: key.slice(stemOf(form).length), ...load(key) }));
  return drafts.sort((one, other) => one.at - other.at);
}

export const restoreDrafts = (root) => root.querySelectorAll("form[data-draft]").forEach(restore);

function forget(isDue) {
  for (const key of keysFrom(PREFIX).filter(isDue)) localStorage.removeItem(key);
}

on("input", "form[data-draft]", save);
for (const type of ["reset", "api:done"]) on(type, "form[data-draft]", (form) => discardDraft(form));
// A fragment brings its forms later than the page. One that is in use is left as it is.
on("morphed", "[data-live]", (fragment) => {
  for (const form of fragment.querySelectorAll("form[data-draft]")) {
    if (!keptControls(form).some(isEdited)) restore(form);
  }
});
// They may hold a caller's name or patient details.
on("submit", "form[action='/sign-out']", () => forget(() => true));
forget((key) => Date.now() - load(key).at > LIFETIME_MS);
restoreDrafts(document);
