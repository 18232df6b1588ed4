// One file on its way in: its options, and the server's preview of what they would do.
import { api, ApiError, newKey } from "../core/api.js";

const PATIENCE_MS = 120_000;
const KIND_HINTS = {
  hospitals: /hospital|h[oô]pita|klinik|krankenh|spital/i,
  patients: /patient|pacient|casualt|triage/i,
  units: /unit|station|vehicle|fleet|fahrzeug|einheit|wache|unidad|caserne/i,
};

export const likelyKind = (fileName) =>
  Object.keys(KIND_HINTS).find((kind) => KIND_HINTS[kind].test(fileName)) ?? "incidents";

const isMapping = (value) => value !== null && typeof value === "object" && !Array.isArray(value);

/** Mappings merge, and anything else replaces. Undefined removes an entry. */
function merged(base, patch) {
  const entries = new Map(Object.entries(base));
  for (const [name, value] of Object.entries(patch)) {
    if (value === undefined) entries.delete(name);
    else entries.set(name, isMapping(value) ? merged(entries.get(name) ?? {}, value) : value);
  }
  return Object.fromEntries(entries);
}

export class Session {
  preview = null;
  // Why there is no fresh preview.
  failure = null;
  isBusy = false;
  #isOutdated = false;
  #key;

  /** `onChange` is called whenever any of the fields above has changed. */
  constructor(file, onChange) {
    Object.assign(this, { file, onChange });
  }

  get canCommit() {
    return Boolean(this.preview?.ready && !this.failure && !this.isBusy);
  }

  start(kind, options = { remembered: true }) {
    Object.assign(this, { kind, options, preview: null });
    this.#refresh();
  }

  change(patch) {
    this.options = merged(this.options, patch);
    this.#refresh();
  }

  /** An answer to a question. Its filters add to those already set. */
  choose({ filters = [], ...patch }) {
    this.change({ ...patch, filters: [...(this.options.filters ?? []), ...filters] });
  }

  /** Resolves to the report. Tried again after a lost answer, it still imports only once. */
  async commit() {
    this.#setBusy(true);
    try {
      return await this.#send("imports", this.#key);
    } finally {
      this.#setBusy(false);
    }
  }

  /** One request at a time. An answer that the user has overtaken is dropped. */
  async #refresh() {
    this.#key = newKey();
    this.#isOutdated = true;
    if (this.isBusy) return;
    this.#setBusy(true);
    while (this.#isOutdated) {
      this.#isOutdated = false;
      try {
        const preview = await this.#send("imports/preview");
        if (this.#isOutdated) continue;
        Object.assign(this, { preview, failure: null, options: { ...preview.options, remembered: false } });
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        this.failure = error.message;
      }
    }
    this.#setBusy(false);
  }

  #send(path, key) {
    const form = new FormData();
    form.set("kind", this.kind);
    form.set("options", JSON.stringify(this.options));
    form.set("file", this.file);
    return api("POST", path, form, { key, patience: PATIENCE_MS });
  }

  #setBusy(isBusy) {
    this.isBusy = isBusy;
    this.onChange();
  }
}
