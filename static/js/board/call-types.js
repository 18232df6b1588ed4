// In a new incident, the title's first letters choose a call type, which fills in the rest.
import { api } from "../core/api.js";
import { element, emit, setText } from "../core/dom.js";
import { controlsOf, isTickable } from "../core/fields.js";
import { isAbbreviated, searchCallTypes, startsWithName } from "./call-type-search.js";

const MOST_LISTED = 7;
const FILLED = /^(call_type|severity|requires\..+|together|work_minutes)$/;
const form = document.getElementById("new-incident-form");
const list = document.getElementById("call-types");

let types = [];
let listed = [];
// The index in `listed` of the type that fills the form, or -1.
let current = -1;
// The filled controls as they were before a type was chosen, and as the type left them.
let before = null;
let after = null;

const filledControls = () => controlsOf(form).filter(({ name }) => FILLED.test(name));
const stateOf = (control) => (isTickable(control) ? "checked" : "value");
const states = () => filledControls().map((control) => control[stateOf(control)]);
const chosenType = () => types.find(({ key }) => key === form.elements.call_type.value);

async function load() {
  const answer = await api("GET", "/call-types?limit=1000").catch(() => null);
  types = answer?.items.filter(({ retired }) => !retired) ?? types;
}

function wantedState(type, { name, type: kind, value }) {
  const count = type.requires[name.split(".")[1]];
  if (name === "severity") return Number(value) === type.severity;
  if (name.startsWith("requires.")) return kind === "checkbox" ? Boolean(count) : String(count ?? 1);
  return { call_type: type.key, together: type.together, work_minutes: String(type.work_minutes ?? "") }[name];
}

function showChoice() {
  const type = chosenType();
  setText(document.getElementById("call-type-name"), type ? `Call type: ${type.name}` : "");
}

/** Without a type, takes back what the last one filled in, unless that was edited since. */
function fill(type) {
  if (type === chosenType()) return;
  const isAsFilled = String(states()) === String(after);
  if (!isAsFilled || !chosenType()) before = states();
  filledControls().forEach((control, at) => (control[stateOf(control)] = type ? wantedState(type, control) : before[at]));
  form.elements.call_type.value = type?.key ?? "";
  after = states();
  showChoice();
  emit(form.querySelector("[data-needs]"), "input");
}

function show(matches, index) {
  [listed, current] = [matches, index];
  const rows = listed.map(({ name, severity }, at) =>
    element(
      "li",
      { role: "option", id: `call-type-${at}`, "aria-selected": at === current },
      element("span", {}, name),
      element("span", { class: `severity severity-${severity}`, role: "img", "aria-label": `Severity ${severity}` }, String(severity)),
    ),
  );
  list.replaceChildren(...rows);
  list.hidden = !rows.length;
  const { title } = form.elements;
  title.setAttribute("aria-expanded", !list.hidden);
  if (rows[current]) title.setAttribute("aria-activedescendant", rows[current].id);
  else title.removeAttribute("aria-activedescendant");
}

function typed() {
  const text = form.elements.title.value;
  const { matches, sure } = searchCallTypes(types, text);
  const isComplete = sure && startsWithName(text, sure) && matches.length === 1;
  show(isComplete ? [] : matches.slice(0, MOST_LISTED), sure ? 0 : -1);
  fill(sure);
}

function accept(type) {
  form.elements.title.value = type.name;
  fill(type);
  show([], -1);
  emit(form, "input");
}

function pressed(event) {
  if (list.hidden) return;
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const type = listed[current];
  if (step) {
    show(listed, current < 0 && step < 0 ? listed.length - 1 : (current + step + listed.length) % listed.length);
    fill(listed[current]);
    form.elements.title.value = listed[current].name;
    emit(form, "input");
  } else if (event.key === "Escape") {
    show([], -1);
  } else if (event.key === "Enter") {
    if (type) accept(type);
    form.querySelector("location-box").focus();
  } else {
    // Whole words are the caller's own, and stay.
    if (event.key === "Tab" && type && isAbbreviated(form.elements.title.value, type)) accept(type);
    return;
  }
  event.preventDefault();
}

if (form) {
  const { title } = form.elements;
  title.addEventListener("input", typed);
  title.addEventListener("keydown", pressed);
  title.addEventListener("blur", () => show([], -1));
  // The title must keep the focus, or the list would be gone before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", ({ target }) => {
    const type = listed[[...list.children].indexOf(target.closest("li"))];
    if (type) accept(type);
  });
  form.addEventListener("reset", () => setTimeout(showChoice));
  document.addEventListener("board:sheet", ({ detail: sheet }) => sheet?.contains(form) && load());
  load();
}
