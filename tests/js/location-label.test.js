import assert from "node:assert/strict";
import { test } from "node:test";

import { isInDoubt, labelOf } from "../../static/js/map/location-label.js";

test("a choice settles which place was meant, but never a contradiction", () => {
  const inDoubt = (doubt) => ["unseen", "seen", "picked"].map((how) => isInDoubt({ doubts: [doubt] }, how));
  assert.deepEqual(inDoubt("partial"), [true, false, false]);
  assert.deepEqual(inDoubt("several"), [true, true, false]);
  assert.deepEqual(inDoubt("other_locality"), [true, true, true]);
});

test("the caller's words are kept, as a detail or whole", () => {
  const house = { name: "Mill Road 4", kind: "address", locality: "Ashby", detail: "flat 2", doubts: ["no_house"] };
  assert.equal(labelOf(house, "4 mill rd flat 2", false), "Mill Road 4, Ashby, flat 2");
  assert.equal(labelOf(house, "6 mill rd flat 2", true), "Near Mill Road 4, Ashby (given as 6 mill rd flat 2)");
});
