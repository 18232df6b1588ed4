// The panel of the closure tool.
import { fromLocal, now } from "../core/clock.js";
import { element } from "../core/dom.js";

const MODES = { road: "Road", line: "Line", area: "Area" };
const EFFECTS = [[0, "Closed"], [0.5, "Half speed"], [0.25, "Crawl"]];
const SPANS = [
  ["", "Until reopened"],
  [30, "For 30 minutes"],
  [60, "For 1 hour"],
  [120, "For 2 hours"],
  [360, "For 6 hours"],
  ["set", "Until a set time"],
];

function choices(name, label, options) {
  const keys = options.map(([value, text], index) => {
    const input = element("input", { type: "radio", name, value });
    input.defaultChecked = index === 0;
    return element("label", { class: "choice" }, input, element("span", {}, text));
  });
  return element("div", { class: "choices", role: "radiogroup", "aria-label": label }, ...keys);
}

function select(name, label, options) {
  const entries = options.map(([value, text]) => element("option", { value }, text));
  return element("select", { name, "aria-label": label }, ...entries);
}

export function closureForm() {
  const button = (name, style, text, type = "button") =>
    element("button", { type, name, class: `button ${style}` }, text);
  return element(
    "form",
    { class: "closure-form", "aria-label": "Close or slow roads", hidden: "" },
    choices("mode", "What to mark", Object.entries(MODES)),
    element("output", { name: "status" }),
    element("div", { class: "row" }, select("speed_factor", "Effect", EFFECTS), select("span", "For how long", SPANS)),
    element("input", { type: "datetime-local", name: "until", "aria-label": "Until", hidden: "" }),
    element(
      "div",
      { class: "row" },
      button("back", "quiet", "Undo"),
      element("span", { class: "grow" }),
      button("cancel", "", "Cancel"),
      button("apply", "primary", "Close road", "submit"),
    ),
  );
}

/** The closure's fields, apart from its geometry. */
export function termsOf({ elements: { speed_factor, span, until } }) {
  const terms = { speed_factor: Number(speed_factor.value) };
  if (span.value === "set") terms.until = fromLocal(until.value);
  else if (span.value) terms.until = new Date(now() + span.value * 60_000).toISOString();
  return terms;
}
