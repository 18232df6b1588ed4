// A call about something that is known already: the warning, and "Same incident".
import { send } from "../core/actions.js";
import { api } from "../core/api.js";
import { clockTime } from "../core/clock.js";
import { element, on } from "../core/dom.js";
import { isEdited } from "../core/fields.js";
import { toast } from "../core/overlays.js";

const MOST_OFFERED = 3;
const form = document.getElementById("new-incident-form");
const warning = document.getElementById("duplicates");
// The form starts at severity 3, which must not raise an incident unless somebody chose it.
let isSeverityChosen = false;

function rowFor({ id, number, title, severity, reported_at, unverified }, index) {
  const words = `#${number} ${title}, ${clockTime(Date.parse(reported_at))}${unverified ? ", place unverified" : ""}`;
  const plain = { type: "button", tabindex: -1 };
  return element(
    "div",
    { class: "visit-head" },
    element("span", { class: `severity severity-${severity}`, role: "img", "aria-label": `Severity ${severity}` }, String(severity)),
    element("button", { ...plain, class: "link grow", "data-select": `incident-${id}` }, words),
    element("button", { ...plain, class: "button small", value: id, "data-same": number, ...(index === 0 && { title: "Alt+S" }) }, "Same incident"),
  );
}

async function warn() {
  const box = form.querySelector("location-box");
  const point = box.point;
  const answer = point && (await api("GET", `incidents/similar?${new URLSearchParams(point)}`).catch(() => null));
  if (JSON.stringify(point) !== JSON.stringify(box.point)) return;
  const rows = (answer?.items ?? []).slice(0, MOST_OFFERED).map(rowFor);
  warning.replaceChildren(element("strong", {}, "Already reported nearby. Is it the same?"), ...rows);
  warning.hidden = !rows.length;
}

/** A second call need not repeat what is known, so the form's own checks are passed over. */
function attach(submitter) {
  form.dispatchEvent(new SubmitEvent("submit", { submitter, bubbles: true, cancelable: true }));
}

function asSecondCall({ detail: { submitter, body } }) {
  if (!submitter?.dataset.same) return;
  body.same_as = Number(submitter.value);
  if (!isSeverityChosen && !body.call_type && ![...form.elements.severity].some(isEdited)) delete body.severity;
  if (!Object.keys(body.requires ?? {}).length) delete body.requires;
}

export function offerToUndo({ id }, number) {
  const separate = () =>
    send("POST", `incidents/${id}/unmerge`, {}).then(
      (call) => toast(`The call is now incident #${call.number}`),
      (error) => toast(error.message, { tone: "danger" }),
    );
  toast(`Call attached to #${number}`, { action: { label: "Undo", run: separate } });
}

if (form) {
  on("locate", "#new-incident location-box", warn);
  on("click", "#duplicates [data-same]", attach);
  on("click", "#new-incident [name=severity]", () => (isSeverityChosen = true));
  form.addEventListener("board:resumed", warn);
  form.addEventListener("api:before", asSecondCall);
  form.addEventListener("reset", () => {
    warning.hidden = true;
    isSeverityChosen = false;
  });
  form.addEventListener("keydown", (event) => {
    if (!event.altKey || event.code !== "KeyS" || warning.hidden) return;
    event.preventDefault();
    attach(warning.querySelector("[data-same]"));
  });
}
