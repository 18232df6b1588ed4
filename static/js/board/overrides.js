// Overruling the plan (pin, put first, forbid), with its cost shown first; and "Why?".
import { api } from "../core/api.js";
import { on } from "../core/dom.js";
import { clearErrors } from "../core/errors.js";
import { openDialog, toast } from "../core/overlays.js";
import { places } from "./features.js";

const without = (ids, ...gone) => ids.filter((id) => !gone.includes(id));

const DEEDS = {
  pin: {
    words: (what, unit) => `Pin ${what} to ${unit}`,
    change: ({ pinned_unit_ids, forbidden_unit_ids, triage }, unitId, insteadOf) => ({
      // A patient rides in one ambulance, whereas an incident may have several units.
      pinned_unit_ids: [...(triage ? [] : without(pinned_unit_ids, unitId, insteadOf)), unitId],
      forbidden_unit_ids: without(forbidden_unit_ids, unitId),
    }),
  },
  forbid: {
    words: (what, unit) => `Forbid ${unit} for ${what}`,
    change: ({ pinned_unit_ids, forbidden_unit_ids }, unitId) => ({
      pinned_unit_ids: without(pinned_unit_ids, unitId),
      forbidden_unit_ids: [...without(forbidden_unit_ids, unitId), unitId],
    }),
  },
  unpin: {
    words: (what, unit) => `Unpin ${what} from ${unit}`,
    change: (record, unitId) => ({ pinned_unit_ids: without(record.pinned_unit_ids, unitId) }),
  },
  allow: {
    words: (what, unit) => `Allow ${unit} for ${what} again`,
    change: (record, unitId) => ({ forbidden_unit_ids: without(record.forbidden_unit_ids, unitId) }),
  },
  first: { words: (what) => `Put ${what} first`, change: () => ({ first: true }) },
  unfirst: { words: (what) => `Let ${what} take its turn`, change: () => ({ first: false }) },
};

let latestQuestion = 0;

/** Shows the `text` of an answer that takes a moment, unless another has been asked for since. */
async function tell(node, waiting, answer) {
  const question = ++latestQuestion;
  node.textContent = waiting;
  const { text, error } = await answer.catch((error) => ({ text: error.message, error }));
  if (question !== latestQuestion) return;
  node.textContent = text;
  node.classList.toggle("danger", Boolean(error));
}

export async function propose({ key, deeds, unitId, insteadOf }) {
  const [kind, id] = key.split("-");
  const record = await api("GET", `${kind}s/${id}`).catch((error) => toast(error.message, { tone: "danger" }));
  if (!record) return;
  const change = Object.assign({}, ...deeds.map((deed) => DEEDS[deed].change(record, unitId, insteadOf)));
  const what = `“${record.title ?? `Patient ${record.tag}`}”`;
  const unit = places().find((each) => each.key === `unit-${unitId}`)?.name ?? "that unit";
  const words = DEEDS[deeds[0]].words(what, unit) + (deeds.length > 1 ? ", and put it first" : "");

  const dialog = openDialog("override");
  const form = dialog.querySelector("form");
  const cost = dialog.querySelector("#override-cost");
  clearErrors(form);
  cost.classList.remove("danger");
  dialog.querySelector("h2").textContent = `${words}?`;
  Object.assign(form.dataset, { api: `PATCH ${kind}s/${id}`, body: JSON.stringify(change), done: "The plan will follow this" });
  await tell(cost, "Working out what this costs…", api("POST", "plan/preview", { [`${kind}_id`]: Number(id), ...change }));
}

on("click", "[data-override]", ({ dataset }) =>
  propose({ key: dataset.case, deeds: dataset.override.split(" "), unitId: Number(dataset.unit) }),
);

on("click", "[data-why]", ({ dataset }) => {
  const text = openDialog("why").querySelector("#why-text");
  tell(text, "Comparing the other units…", api("GET", `plan/why?${dataset.why}`));
});

// The form that sends a unit by hand has buttons to reassign it, or to pin or forbid that pairing.
on("api:before", "#send-form", (form, event) => {
  const { submitter, body } = event.detail;
  if (!submitter?.value) return;
  if (submitter.value === "reassign") return void (event.detail.path = "plan/reassign");
  event.preventDefault();
  const key = body.incident_id ? `incident-${body.incident_id}` : `patient-${body.patient_id}`;
  propose({ key, deeds: [submitter.value], unitId: body.unit_id });
});

on("change", "#send-form [name=patient_id]", (list) => {
  list.form.elements.hospital_id.value = list.selectedOptions[0].dataset.hospital;
});
