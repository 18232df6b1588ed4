// After a dispatch or a step: say what was done, and offer to take it back.
import { send } from "../core/actions.js";
import { api } from "../core/api.js";
import { toast } from "../core/overlays.js";

const DISPATCHES = ["assignments", "plan/dispatch", "plan/reassign"];
const MOST_NAMED = 3;
const counted = (count) => `${count} unit${count === 1 ? "" : "s"}`;

/** It names the step, so that one which a crew has reported since is never undone. */
async function undo(jobs) {
  const attempts = jobs.map(({ id, status }) => send("POST", `assignments/${id}/undo`, { status }));
  const refusal = (await Promise.allSettled(attempts)).find(({ reason }) => reason)?.reason;
  toast(refusal?.message ?? "Undone", { tone: refusal ? "danger" : "" });
}

const undoable = (text, jobs) => toast(text, { action: { label: "Undo", run: () => undo(jobs) } });

const nameOfUnit = ({ unit_id }) => api("GET", `units/${unit_id}`).then(({ name }) => name, () => "The unit");

/** The answer decides: a unit may have become busy or free since the button was drawn. */
async function reportDispatch(job, path, { undoable: text }) {
  if (text && job.status !== "queued") return undoable(text, [job]);
  const name = await nameOfUnit(job);
  if (job.status === "queued") undoable(`Queued: ${name} finishes its job first`, [job]);
  else undoable(`${name} ${path === "plan/reassign" ? "reassigned" : "dispatched"}`, [job]);
}

async function reportDispatchOfAll({ dispatched, skipped }) {
  if (dispatched.length) undoable(`${counted(dispatched.length)} dispatched`, dispatched);
  else if (!skipped.length) toast("No free unit has a planned stop");
  if (!skipped.length) return;
  const named = skipped.slice(0, MOST_NAMED).map(async (each) => `${await nameOfUnit(each)}: ${each.detail}`);
  const causes = (await Promise.all(named)).join(" ");
  toast(`${counted(skipped.length)} not sent. ${causes}`, { tone: "danger" });
}

document.addEventListener("api:done", ({ detail: { path, options, result } }) => {
  if (DISPATCHES.includes(path) && !options.done) reportDispatch(result, path, options);
  else if (options.undoable) undoable(options.undoable, [result]);
  if (path === "plan/dispatch-idle") reportDispatchOfAll(result);
});
