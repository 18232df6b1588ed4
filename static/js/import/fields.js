// For each field: its column, its default, and what the column's texts mean.
import { counted } from "../core/wording.js";
import { CAPABILITY_FIELDS, select, spelled, tag, valueControl } from "./controls.js";

const PROMINENT = ["kind", "capabilities", "beds", "triage", "tag", "external_ref"];
const WITHOUT_DEFAULT = ["lat", "lon", "easting", "northing", "external_ref", "tag", "reported_time"];

function isProminent({ name, required }, { columns, options }) {
  if (required || PROMINENT.includes(name) || name in columns || name in options.defaults) return true;
  if (name in options.columns) return true;
  return ["lat", "lon", "position"].includes(name) && !["lat", "position", "easting"].some((each) => each in columns);
}

function valueRow(field, { text, rows }, index, preview) {
  const meanings = new Map(Object.entries(preview.options.values[field.name] ?? {}));
  const reading = spelled(field.readings[text]);
  const attributes = {
    id: `value-${field.name}-${index}`,
    "data-field": field.name,
    "data-text": text,
    "aria-invalid": !reading && (Boolean(text) || field.required),
  };
  return tag(
    "label",
    { class: "import-value" },
    tag("span", { class: "truncate", title: text }, text || "(empty)"),
    tag("span", { class: "hint number" }, counted(rows, "row")),
    valueControl(field.name, attributes, meanings.get(text), reading || "Choose"),
  );
}

function valueMap(field, column, preview) {
  if (!field.readings || !column?.texts) return null;
  const texts = column.texts.filter(({ text }) => Object.hasOwn(field.readings, text));
  const unclear = texts.filter(({ text }) => text && field.readings[text] === null).length;
  const title = unclear ? `Say what ${counted(unclear, "value")} should become` : `Translate its ${counted(texts.length, "value")}`;
  return tag(
    "details",
    { id: `values-${field.name}`, class: "import-values", "data-unclear": unclear > 0 },
    tag("summary", {}, title),
    tag("div", { class: "import-list" }, ...texts.map((each, index) => valueRow(field, each, index, preview))),
  );
}

function hintFor(field, column, preview) {
  if (CAPABILITY_FIELDS.includes(field.name) && preview.kind !== "patients") {
    const keys = [...document.getElementById("capabilities").options].map((option) => option.value);
    return `Any of ${keys.join(", ")}.${field.name === "requires" ? " For two units: fire:2" : ""}`;
  }
  if (field.name === "external_ref") return "Rows with the same reference are one record.";
  return column?.example && `Such as ${column.example}`;
}

function fieldRow(field, preview) {
  const { name, label } = field;
  const header = preview.columns[name] ?? preview.options.columns[name];
  const column = preview.headers.find((each) => each.header === header);
  const isAsked = preview.notices.some((each) => each.level === "question" && each.field === name);
  const columns = [["", "No column"], ...preview.headers.map((each) => [each.header, each.header])];
  const fallback = { id: `default-${name}`, "data-default": name, "aria-label": `Default for ${label}` };
  const hint = hintFor(field, column, preview);
  return tag(
    "div",
    { id: `field-${name}`, class: "import-field" },
    tag("label", { for: `column-${name}`, class: "label" }, label),
    select({ id: `column-${name}`, "data-column": name, "aria-invalid": isAsked }, columns, header),
    !WITHOUT_DEFAULT.includes(name) && valueControl(name, fallback, preview.options.defaults[name], "–"),
    hint && tag("span", { class: CAPABILITY_FIELDS.includes(name) ? "hint" : "hint truncate" }, hint),
    valueMap(field, column, preview),
  );
}

export function fieldsView(preview) {
  if (!preview.headers.length) return [];
  const rows = (wanted) =>
    preview.fields.filter((field) => isProminent(field, preview) === wanted).map((field) => fieldRow(field, preview));
  const titles = ["Field", "From the column", "Or else"].map((text) => tag("span", { class: "eyebrow" }, text));
  return [
    tag("div", { class: "import-field" }, ...titles),
    ...rows(true),
    tag(
      "details",
      { id: "more-fields", class: "more" },
      tag("summary", {}, "More fields"),
      tag("div", { class: "stack tight" }, ...rows(false)),
    ),
  ];
}
