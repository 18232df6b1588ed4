// The board. Each module looks after one part of it.
import "./finders.js";
import "./keys.js";
import "./layers.js";
import "./timeline.js";
import "./dispatching.js";
import "./drag.js";
import "./intake.js";
import "./orders.js";
import "./patients.js";
import "./replan.js";
