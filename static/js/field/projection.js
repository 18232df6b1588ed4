// The briefing as it will be once waiting reports have arrived. The server may have had one
// already, with only its answer lost, so applying an effect twice must change nothing.
const ENDED = ["done", "recalled"];

export const hasEnded = (job) => ENDED.includes(job.status);
export const isActive = (job) => !hasEnded(job) && job.status !== "queued";
export const isOnTheWayOut = (job) => ["dispatched", "en_route"].includes(job.status);
export const isAboard = (job) => ["transporting", "at_hospital"].includes(job.status);
export const activeJob = (unit) => unit.jobs.find(isActive);
export const nextStatus = (job) => job.course[job.course.indexOf(job.status) + 1];
export const hazardsOf = (job) => (isActive(job) && !isAboard(job) && job.scene.hazards) || [];
export const awaitsAnswer = (job) =>
  (job.status === "dispatched" && !job.acknowledged_at) || Boolean(job.warned_at && hazardsOf(job).length);

function setSteps(job, steps) {
  Object.assign(job, { steps, status: steps.at(-1).status });
}

function placeAt(job, status) {
  if (job.hospital && ["at_hospital", "done"].includes(status)) return job.hospital;
  return status === "en_route" ? null : job.scene;
}

const EFFECTS = {
  step({ unit, job }, { status }, at) {
    if (!job || !isActive(job) || job.course.indexOf(status) <= job.course.indexOf(job.status)) return;
    setSteps(job, [...job.steps, { status, at }]);
    if (status === "on_scene") job.warnings = [];
    const place = placeAt(job, status);
    if (place) Object.assign(unit, { lat: place.lat, lon: place.lon });
    const successor = status === "done" && unit.jobs.find((each) => each.status === "queued");
    if (successor) setSteps(successor, [...successor.steps, { status: "dispatched", at }]);
  },

  undo({ unit, job }, { status }) {
    if (job?.status !== status) return;
    const successor = status === "done" && activeJob(unit);
    if (successor && successor.status !== "dispatched") return;
    if (successor) setSteps(successor, [{ ...successor.steps[0], status: "queued" }]);
    setSteps(job, job.steps.slice(0, -1));
  },

  job: ({ job }, { values }) => job && Object.assign(job, values),
  scene: ({ job }, { values }) => job && Object.assign(job.scene, values),
  unit: ({ unit }, { values }) => unit && Object.assign(unit, values),

  emergency: ({ unit, answer }, _, at) => unit && (unit.emergency = answer ?? { raised_at: at, isUnsent: true }),

  read({ briefing }, { messageId, answer }, at) {
    for (const receipt of briefing.messages?.find(({ id }) => id === messageId)?.receipts ?? []) {
      Object.assign(receipt, { read_at: receipt.read_at ?? at, answer: answer || receipt.answer });
    }
  },
};

/** `answer` is the server's, once the report has arrived. */
export function apply(briefing, { effect, at, answer }) {
  const unit = briefing.units.find(({ id }) => id === effect?.unitId);
  const job = unit?.jobs.find(({ id }) => id === effect.jobId);
  // Any word from the crew counts as a check-in.
  if (unit) unit.check_in_due = null;
  EFFECTS[effect?.type]?.({ briefing, unit, job, answer }, effect, at);
}

export function project(briefing, reports) {
  const picture = { messages: [], ...structuredClone(briefing) };
  for (const report of reports) apply(picture, report);
  const unsent = reports.filter(({ effect }) => effect?.type === "incident");
  picture.incidents.unshift(...unsent.map(({ key, body }) => ({ ...body, id: key, isUnsent: true })));
  return picture;
}
