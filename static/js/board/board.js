// The board. Each module looks after one part of it.
import "./finders.js";
import "./keys.js";
import "./timeline.js";
import "./dispatching.js";
import "./drag.js";
import "./intake.js";
import "./orders.js";
import "./patients.js";
import "./replan.js";

// Calls can be taken without these, so the board does not wait for them.
import("./layers.js");
