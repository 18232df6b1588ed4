// Leave the page after an erasure or a deletion. If old values are still on the disk, say so first.
import { on } from "../core/dom.js";
import { ask } from "../core/overlays.js";

on("api:done", "form[data-removal]", async (form, { detail }) => {
  if (!detail.result.compacted) await ask(detail.result.notice, "Understood");
  location.assign(form.dataset.removal);
});
