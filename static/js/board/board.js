// The board. Each module looks after one part of it.
import "./attention.js";
import "./contact.js";
import "./finders.js";
import "./keys.js";
import "./layers.js";
import "./timeline.js";
import "./dispatching.js";
import "./drag.js";
import "./intake.js";
import "./overrides.js";
import "./patients.js";
import "./replan.js";
import "./unit-views.js";
