// Small pieces that the crew's and the command post's views share.
import { clockTime } from "../core/clock.js";
import { element } from "../core/dom.js";
import { activeJob } from "./projection.js";

const LETTERS = { red: "R", yellow: "Y", green: "G", black: "B", untriaged: "?" };

export const words = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
export const at = (time) => time && clockTime(Date.parse(time));
export const joined = (...parts) => parts.filter(Boolean).join(" · ");
export const box = (className, ...children) => element("div", { class: className }, ...children);

export function icon(name) {
  const icons = document.getElementById("icons").content;
  return icons.querySelector(`[data-icon="${name}"] svg`).cloneNode(true);
}

/** `data` become data attributes; `act` names the handler. */
export function button(className, data, ...children) {
  const node = element("button", { type: "button", class: className }, ...children);
  Object.assign(node.dataset, data);
  return node;
}

/** The mark of an incident's severity or of a patient's triage. */
export function mark({ severity, triage }) {
  const [className, label, text] = triage
    ? [`triage triage-${triage}`, words(triage), LETTERS[triage]]
    : [`severity severity-${severity}`, `Severity ${severity}`, String(severity)];
  return element("span", { class: className, role: "img", "aria-label": label }, text);
}

export function statusOf(unit) {
  return unit.in_service ? (activeJob(unit)?.status ?? "free") : "out_of_service";
}

export const badge = (status) => element("span", { class: `badge status-${status}` }, words(status));

/** A title with a quieter line below it. */
export function caption(title, detail) {
  const below = detail && element("span", { class: "muted" }, detail);
  return element("span", { class: "caption grow" }, element("strong", {}, title), below);
}

export function notice(tone, ...content) {
  return box(`notice ${tone}`, icon("triangle-exclamation-point"), box("grow", ...content));
}

export function section(title, items) {
  const list = element("ul", { class: "plain-list field-list" }, ...items);
  return items.length > 0 && element("section", {}, element("h2", { class: "label muted" }, title), list);
}

export const placeInWords = ({ lat, lon, address }) =>
  [address, `${lat.toFixed(5)}, ${lon.toFixed(5)}`].filter(Boolean).join(", ");
