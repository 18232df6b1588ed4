// What every page does. Each module attaches itself to the markup that asks for it.
import "./core/actions.js";
import "./core/drafts.js";
import "./core/emergency.js";
import "./core/fragments.js";
import "./core/overlays.js";
import "./core/topbar.js";
