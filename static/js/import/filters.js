// Leave rows out by the text in a column.
import { counted } from "../core/wording.js";
import { select, tag } from "./controls.js";

const isSame = (one, other) => one.toLowerCase() === other.toLowerCase();

const passes = (filters, header, text) =>
  filters.every(
    (rule) => !isSame(rule.column, header) || rule.values.some((value) => isSame(value, text)) !== rule.exclude,
  );

/** The filters, with this column's replaced by one that drops these texts. */
export function dropping(filters, column, values) {
  return [...filters.filter((rule) => !isSame(rule.column, column)), { column, values, exclude: true }];
}

function checklist({ header, texts }, position, filters) {
  const boxes = texts.map(({ text, rows }) =>
    tag(
      "label",
      { class: "check" },
      tag("input", { type: "checkbox", value: text, checked: passes(filters, header, text) }),
      tag("span", { class: "truncate grow" }, text || "(empty)"),
      tag("span", { class: "hint number" }, counted(rows, "row")),
    ),
  );
  return tag(
    "fieldset",
    { id: `filter-${position}`, "data-filter": header },
    tag("legend", { class: "label" }, header),
    tag("div", { class: "import-list" }, ...boxes),
  );
}

export function filtersView({ headers, options: { filters } }) {
  const usable = headers.filter(({ texts }) => texts);
  const isUsed = ({ header }) => filters.some((rule) => isSame(rule.column, header));
  const others = usable.filter((each) => !isUsed(each) && each.texts.length > 1);
  const choices = [
    ["", filters.length ? "Also filter by…" : "All rows. Filter by…"],
    ...others.map(({ header }) => [header, header]),
  ];
  return [
    ...usable.filter(isUsed).map((column) => checklist(column, headers.indexOf(column), filters)),
    select({ id: `add-filter-${filters.length}`, "data-add-filter": true, "aria-label": "Filter by a column" }, choices),
  ];
}
