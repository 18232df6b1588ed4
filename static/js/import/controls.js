// Controls whose state is all in attributes, so that they can be morphed.
import { element } from "../core/dom.js";

const named = (...values) => values.map((value) => [value, value[0].toUpperCase() + value.slice(1)]);
const YES_OR_NO = named("yes", "no");
const CHOICES = {
  severity: [["5", "5 Severe"], ["4", "4 Serious"], ["3", "3 Moderate"], ["2", "2 Minor"], ["1", "1 Low"]],
  kind: named("rescue", "ambulance"),
  triage: named("red", "yellow", "green", "black", "untriaged"),
  status: named("open", "closed"),
  ...Object.fromEntries(
    ["air", "in_service", "retired", "diverting", "closed", "trapped"].map((name) => [name, YES_OR_NO]),
  ),
};

export const CAPABILITY_FIELDS = ["requires", "capabilities"];

/** `{flag: true}` sets an attribute, and a false or missing value leaves it out. */
export function tag(name, attributes, ...children) {
  const given = Object.entries(attributes).filter(([, value]) => value !== false && value !== undefined);
  return element(name, Object.fromEntries(given), ...children);
}

/** `choices` are pairs of value and label. A value that is none of them is added. */
export function select(attributes, choices, value = "") {
  const all = choices.some(([each]) => each === value) ? choices : [...choices, [value, value]];
  const options = all.map(([each, label]) => tag("option", { value: each, selected: each === value }, label));
  return tag("select", attributes, ...options);
}

/** For a value of this field: a list where there are few to choose from, or else a text box. */
export function valueControl(field, attributes, value, placeholder) {
  if (CHOICES[field]) return select(attributes, [["", placeholder], ...CHOICES[field]], value);
  const list = CAPABILITY_FIELDS.includes(field) && "capabilities";
  return tag("input", { ...attributes, value: value ?? "", placeholder, list, autocomplete: "off" });
}

/** A value as it would be written in a cell. */
export function spelled(value) {
  if (value === null || value === undefined) return "";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value)) return value.join(", ");
  if (typeof value !== "object") return String(value);
  return Object.entries(value).map(([key, count]) => (count > 1 ? `${key}:${count}` : key)).join(", ");
}
