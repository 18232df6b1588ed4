// What the import would do: its questions, its faulty rows and its records.
import { dayAndTime } from "../core/clock.js";
import { counted } from "../core/wording.js";
import { spelled, tag } from "./controls.js";

const TONES = { question: "danger", warning: "warn" };
const OUTCOMES = { new: "good", updated: "info", unchanged: "" };
// A choice with one of these in it is made among the fields, not with a button.
const PLACEHOLDER = /"(HEADER|VALUE)"/;
const TIME_FIELDS = ["reported_at", "deadline", "shift_end"];
const iconFor = (level) =>
  document.getElementById("icons").content.querySelector(`[data-level="${level}"] > *`).cloneNode(true);

function choiceButton({ label, options }) {
  const json = JSON.stringify(options);
  const button = { type: "button", class: "button small" };
  if (options.crs) return tag("button", { ...button, "data-focus": "[name=crs]" }, label);
  if (PLACEHOLDER.test(json)) {
    const [control, wanted] = options.defaults ? ["default", options.defaults] : ["column", options.columns];
    // What a choice says besides the value to type is taken at once.
    const rest = options.defaults && options.columns ? JSON.stringify({ columns: options.columns }) : undefined;
    return tag("button", { ...button, "data-focus": `#${control}-${Object.keys(wanted)[0]}`, "data-choice": rest }, label);
  }
  return tag("button", { ...button, "data-choice": json }, label);
}

export function banner({ level, message, choices = [] }) {
  const buttons = choices.length > 0 && tag("div", { class: "row" }, ...choices.map(choiceButton));
  const text = tag("div", { class: "grow" }, tag("p", {}, message), buttons);
  return tag("div", { class: `notice ${TONES[level]}` }, iconFor(level), text);
}

export function noticesView({ notices }) {
  const of = (level) => notices.filter((notice) => notice.level === level);
  const notes = of("note").map(({ message, choices }) =>
    tag("li", {}, iconFor("note"), tag("span", { class: "grow" }, message), ...choices.map(choiceButton)),
  );
  const list = notes.length ? [tag("ul", { class: "plain-list import-notes" }, ...notes)] : [];
  return [...of("question").map(banner), ...of("warning").map(banner), ...list];
}

function tableCard(id, title, titles, rows) {
  const head = tag("thead", {}, tag("tr", {}, ...titles.map((text) => tag("th", { scope: "col" }, text))));
  const table = tag("table", {}, head, tag("tbody", {}, ...rows.map((cells) => tag("tr", {}, ...cells))));
  return tag(
    "section",
    { id, class: "card flush" },
    tag("header", {}, tag("h2", {}, title)),
    tag("div", { class: "import-table", tabindex: 0, role: "group", "aria-label": title }, table),
  );
}

const cell = (content, className) => tag("td", { class: className }, content);

function errorsCard({ errors, bad }) {
  const rows = errors.map(({ row, column, field, message }) => [
    cell(String(row), "muted"),
    cell(column ?? field),
    cell(message, "cause text-danger"),
  ]);
  return tableCard("errors", `${counted(bad, "row")} with errors`, ["Row", "Column", "Cause"], rows);
}

function matchesCard({ matches }) {
  const rows = matches.map(({ row, address, found, sureness, reason }) => [
    cell(String(row), "muted"),
    cell(address),
    cell(found),
    cell(tag("span", { class: `badge ${sureness === "sure" ? "good" : "warn"}` }, sureness)),
    cell(reason, "cause"),
  ]);
  return tableCard("matches", "Addresses found in the map", ["Row", "Address", "Placed at", "Match", "Why"], rows);
}

function shown(name, value) {
  if (value === undefined) return "";
  if (name === "severity") return tag("span", { class: `severity severity-${value}` }, String(value));
  if (name === "lat" || name === "lon") return value.toFixed(5);
  if (TIME_FIELDS.includes(name)) return dayAndTime(new Date(value));
  return value === null ? "unknown" : spelled(value);
}

function recordsCard({ records, fields, ready }) {
  const used = fields.filter(({ name }) => records.some(({ values }) => name in values));
  const rows = records.map(({ row, outcome, values }) => [
    cell(String(row), "muted"),
    ...(ready ? [cell(tag("span", { class: `badge ${OUTCOMES[outcome]}` }, outcome))] : []),
    ...used.map(({ name }) => cell(shown(name, values[name]))),
  ]);
  const titles = ["Row", ...(ready ? ["Will be"] : []), ...used.map(({ label }) => label)];
  return tableCard("records", "The first rows, as they are read", titles, rows);
}

export function rowsView(preview) {
  const { bad, matches, records } = preview;
  const cards = [bad && errorsCard, matches.length && matchesCard, records.length && recordsCard];
  return cards.filter(Boolean).map((card) => card(preview));
}

/** For the map's scene. */
export function symbolsOf({ kind, places }) {
  return places.map((place) => {
    const symbol = { ...place, kind: kind.slice(0, -1), title: place.title ?? place.name ?? place.tag };
    if (kind === "units") return { ...symbol, name: place.name ?? "?", status: "free", ambulance: place.kind === "ambulance" };
    if (kind === "incidents" && !place.severity) return { ...symbol, kind: "number", text: "?" };
    return symbol;
  });
}
