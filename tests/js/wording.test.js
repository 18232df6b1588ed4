import assert from "node:assert/strict";
import { test } from "node:test";

import { counted } from "../../static/js/core/wording.js";

test("only a count of one takes the singular", () => {
  assert.deepEqual(
    [0, 1, 1200].map((count) => counted(count, "row")),
    ["0 rows", "1 row", "1,200 rows"],
  );
});
