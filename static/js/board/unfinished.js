// A form for a new record always opens empty, so that one call never mixes with the next.
// What was typed and not saved is listed above its panel, until it is resumed or discarded.
import { newKey } from "../core/api.js";
import { element, emit, on, sleep } from "../core/dom.js";
import { discardDraft, draftsOf, restoreDrafts } from "../core/drafts.js";
import { board } from "./picture.js";
import { focusFirstField, openSheet, showSheet } from "./sheets.js";

const MOST_LISTED = 3;
const forms = [...board.querySelectorAll("form[data-creates]")];
const formOf = (kind) => document.getElementById(`new-${kind}-form`);

function rowFor(kind, { name, edits }) {
  const words = ["title", "name", "address"].map((field) => edits.get(field)).filter(Boolean).join(", ");
  const button = (action, label, style) =>
    element("button", { type: "button", class: `button small ${style}`, [`data-${action}`]: name, "data-kind": kind }, label);
  return element(
    "div",
    { class: "unfinished" },
    element("span", { class: "grow truncate" }, element("strong", {}, "Not saved: "), words || `a new ${kind}`),
    button("resume", "Resume", ""),
    button("discard", "Discard", "quiet"),
  );
}

function list() {
  for (const form of forms) {
    const kind = form.dataset.creates;
    const others = draftsOf(form).filter(({ name }) => name !== form.dataset.draft);
    const rows = others.slice(-MOST_LISTED).map((draft) => rowFor(kind, draft));
    board.querySelector(`[data-unfinished="${kind}"]`).replaceChildren(...rows);
  }
}

/** Empties the form. Its draft stays, because the form takes a new name first. */
export function putAside(form) {
  const isUsed = draftsOf(form).some(({ name }) => name === form.dataset.draft);
  form.dataset.draft = newKey();
  if (isUsed) form.reset();
  list();
}

async function resume({ dataset: { kind, resume: name } }) {
  const form = formOf(kind);
  const sheet = showSheet(`new-${kind}`);
  putAside(form);
  form.reset();
  form.dataset.draft = name;
  restoreDrafts(sheet);
  // After a reset, the location box and the lines of patients follow the fields a moment later.
  await sleep(0);
  emit(form, "board:resumed");
  restoreDrafts(sheet);
  list();
  focusFirstField(sheet);
}

document.addEventListener("board:sheet", () => {
  // A form that is being sent stays as it is: a refusal must find it there.
  const left = forms.filter((form) => !openSheet()?.contains(form) && !form.hasAttribute("aria-busy"));
  left.forEach(putAside);
});
on("click", "[data-resume]", resume);
on("click", "[data-discard]", ({ dataset }) => {
  discardDraft(formOf(dataset.kind), dataset.discard);
  list();
});
addEventListener("storage", list);
forms.forEach(putAside);
