import assert from "node:assert/strict";
import { test } from "node:test";

import { whereabouts } from "../../static/js/board/whereabouts.js";

const known_at = "2030-06-01T12:00:00Z";
const journey = { steps: [1, 2, 3, 4] };

function after(seconds, feature, speed) {
  const { source, showsAge } = whereabouts({ known_at, ...feature }, Date.parse(known_at) + seconds * 1000, speed);
  return showsAge ? `${source}, with its age` : source;
}

test("a unit on its way is at its fix until that has aged, and is then reckoned", () => {
  const seen = [5, 45, 90].map((seconds) => after(seconds, { is_fix: true, journey }));
  assert.deepEqual(seen, ["fix", "reckoned", "reckoned, with its age"]);
  assert.equal(after(90, { is_fix: true, journey }, 20), "fix");
});

test("a unit that stands stays at its fix, and one without fixes never claims any", () => {
  assert.equal(after(600, { is_fix: true }), "fix, with its age");
  assert.deepEqual([after(1, { is_fix: false }), after(1, { is_fix: false, journey })], ["reported", "reckoned"]);
});
