import assert from "node:assert/strict";
import { test } from "node:test";
import { awaitsAnswer, project } from "../../static/js/field/projection.js";
import { unheardMessages, unheardOrders } from "../../static/js/field/unheard.js";

const jobOf = (id, status, hazards = []) => ({ id, status, hospital: null, scene: { lat: 47, lon: 9, hazards } });
const answered = { 1: "to undefined", "hazards 1": ["Dog"] };
const kinds = (jobs, known, options = {}) =>
  unheardOrders([{ id: 7, jobs }], { ...known }, { isCrew: true, ...options }).map(({ kind }) => kind);

test("a recall together with a new job is one change of job", () => {
  const jobs = [jobOf(1, "recalled"), jobOf(2, "dispatched")];
  assert.deepEqual(kinds(jobs, answered), ["change"]);
  assert.deepEqual(kinds(jobs.slice(0, 1), answered), ["recalled"]);
  assert.deepEqual(kinds(jobs, {}), ["job"], "the crew never knew of the first");
});

test("only a hazard that is new, at a scene that the crew has not left, is news", () => {
  assert.deepEqual(kinds([jobOf(1, "on_scene", ["Dog"])], answered), []);
  assert.deepEqual(kinds([jobOf(1, "on_scene", ["Dog", "Gas"])], answered), ["hazard"]);
  assert.deepEqual(kinds([jobOf(1, "transporting", ["Gas"])], answered), []);
  assert.deepEqual(kinds([jobOf(1, "en_route", ["Gas"])], {}, { isFirstSight: true }), ["hazard"]);
});

test("a message that was read elsewhere is news, except to a new tablet", () => {
  const messages = [{ id: 1, receipts: [{ read_at: "12:00" }] }, { id: 2, receipts: [{ read_at: null }] }];
  const ids = (isFirstSight) => unheardMessages(messages, {}, { isFirstSight }).map(({ id }) => id);
  assert.deepEqual([ids(false), ids(true)], [[1, 2], [2]]);
});

test("a briefing that an older version stored still shows what is waiting to be sent", () => {
  const job = { id: 1, status: "dispatched", scene: {} };
  const briefing = { units: [{ id: 7, jobs: [job] }], incidents: [] };
  const { units: [unit], messages } = project(briefing, [
    { at: "12:00", effect: { type: "job", unitId: 7, jobId: 1, values: { acknowledged_at: "12:00" } } },
    { at: "12:01", effect: { type: "emergency", unitId: 7 } },
  ]);
  assert.deepEqual([awaitsAnswer(job), awaitsAnswer(unit.jobs[0])], [true, false]);
  assert.deepEqual([unit.emergency.isUnsent, messages], [true, []]);
});
