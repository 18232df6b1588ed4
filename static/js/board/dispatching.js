// After a dispatch or a step: say what was done, and offer to take it back.
import { send } from "../core/actions.js";
import { toast } from "../core/overlays.js";
import { counted } from "../core/wording.js";

/** It names the step, so that one which a crew has reported since is never undone. */
async function undo(jobs) {
  const attempts = jobs.map(({ id, status }) => send("POST", `assignments/${id}/undo`, { status }));
  const refusal = (await Promise.allSettled(attempts)).find(({ reason }) => reason)?.reason;
  toast(refusal?.message ?? "Undone", { tone: refusal ? "danger" : "" });
}

const undoable = (text, jobs) => toast(text, { action: { label: "Undo", run: () => undo(jobs) } });

function reportDispatchOfAll({ dispatched, skipped }) {
  if (dispatched.length) undoable(`${counted(dispatched.length, "unit")} dispatched`, dispatched);
  else if (!skipped.length) toast("No free unit has a planned stop");
  if (!skipped.length) return;
  const causes = [...new Set(skipped.map(({ detail }) => detail))].slice(0, 2).join(" ");
  toast(`${counted(skipped.length, "unit")} not sent. ${causes}`, { tone: "danger" });
}

document.addEventListener("api:done", ({ detail: { path, options, result } }) => {
  if (options.undoable) undoable(options.undoable, [result]);
  if (path === "plan/dispatch-idle") reportDispatchOfAll(result);
});
