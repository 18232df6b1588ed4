// Forms and buttons that call the API.
//
//   <form data-api="PATCH units/7">        the body is read as fields.js describes
//   <button data-api="POST assignments" data-body='{"unit_id": 7, "incident_id": 2}'>
//   data-confirm="Really?"                 ask first
//   data-done="Saved"                      a toast afterwards
//   data-then="reload" or "/path/{id}"     go there, with fields of the answer
//
// `api:before` (detail.body may be changed; cancelable) and `api:done` (detail.result) bubble up.
import { api, ApiError, newKey } from "./api.js";
import { emit, on } from "./dom.js";
import { clearErrors, showErrors } from "./errors.js";
import { markSaved, readForm } from "./fields.js";
import { ask, toast } from "./overlays.js";

const UPLOAD_PATIENCE_MS = 600_000;
// Requests whose answer never came. Sent again, they carry the same key.
const unanswered = new Map();

async function sendOnce(method, path, body) {
  if (body instanceof FormData) return api(method, path, body, { patience: UPLOAD_PATIENCE_MS });
  const signature = JSON.stringify([method, path, body]);
  const key = unanswered.get(signature) ?? newKey();
  unanswered.delete(signature);
  try {
    const answer = await api(method, path, body, { key });
    for (const each of answer?.warnings ?? []) if (each.message) toast(each.message, { tone: "warn" });
    return answer;
  } catch (error) {
    if (error.isUncertain) unanswered.set(signature, key);
    throw error;
  }
}

/** Call the API, and offer to insist if a refusal allows that. Undefined if the user backs off. */
export async function send(method, path, body) {
  try {
    return await sendOnce(method, path, body);
  } catch (error) {
    const field = error.problem?.confirm_with;
    if (!field || body?.[field]) throw error;
    if (await ask(error.message, "Do it anyway")) return send(method, path, { ...body, [field]: true });
  }
}

function bodyOf(source, method) {
  const fixed = source.dataset.body && JSON.parse(source.dataset.body);
  if (source.tagName !== "FORM") return fixed ?? (method === "DELETE" ? undefined : {});
  if (source.enctype === "multipart/form-data") return new FormData(source);
  return { ...fixed, ...readForm(source, { editedOnly: method === "PATCH" }) };
}

function finish(source, { done, then }, detail) {
  if (source.tagName === "FORM") {
    if (detail.method === "POST") source.reset();
    else markSaved(source);
    if (!("stay" in source.dataset)) source.closest("dialog")?.close();
  }
  if (done) toast(done);
  emit(source.isConnected ? source : document, "api:done", detail);
  if (then === "reload") location.reload();
  else if (then) location.assign(then.replace(/{(\w+)}/g, (_, name) => encodeURIComponent(detail.result[name])));
}

async function run(source, submitter) {
  if (source.hasAttribute("aria-busy")) return;
  // Read now: a live update may give this element another meaning while we wait.
  const options = { ...source.dataset };
  const [method, path = ""] = options.api.split(" ");
  const isForm = source.tagName === "FORM";
  source.setAttribute("aria-busy", "true");
  try {
    if (isForm) clearErrors(source);
    const detail = { method, path, options, submitter, body: bodyOf(source, method) };
    if (!emit(source, "api:before", detail)) return;
    if (options.confirm && !(await ask(options.confirm, options.confirmLabel))) return;
    detail.result = await send(method, detail.path, detail.body);
    if (detail.result !== undefined) finish(source, options, detail);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    if (isForm && source.isConnected) showErrors(source, error.problem);
    else toast(error.message, { tone: "danger" });
  } finally {
    source.removeAttribute("aria-busy");
  }
}

on("submit", "form[data-api]", (form, event) => {
  if (event.defaultPrevented) return;
  event.preventDefault();
  run(form, event.submitter);
});

on("click", "button[data-api]", (button, event) => {
  event.preventDefault();
  // By the second half of a double click, the button may already offer the next step.
  if (event.detail < 2) run(button);
});

on("reset", "form[data-api]", clearErrors);
