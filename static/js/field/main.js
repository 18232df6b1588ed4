// The field page. It draws from what the tablet has kept, so it needs no server to carry on.
import { setText, throttled } from "../core/dom.js";
import { morph, whenStill } from "../core/morph.js";
import { allowSoundOnTaps } from "../core/sound.js";
import { banners, emergencyBanners } from "./banners.js";
import { crewActions, crewPanel } from "./crew.js";
import { showHelp } from "./help.js";
import "./install.js";
import { showOnMap } from "./map.js";
import { showNews } from "./news.js";
import { notices } from "./notices.js";
import { box } from "./parts.js";
import "./patients.js";
import { postPanel } from "./post.js";
import { isSignedOut } from "./session.js";
import "./sharing.js";
import "./taps.js";
import { currentView } from "./view.js";

const main = document.getElementById("main");
const fill = (id, children) => morph(document.getElementById(id), box("", ...children));

let shownJobId = null;

/** An answer meant for one job must never be given to the next. */
function closeOutdatedQuestions(job) {
  if (job?.id !== shownJobId) for (const id of ["time-left", "triage", "backup", "report-worse"]) document.getElementById(id).close();
  shownJobId = job?.id;
}

function draw(view) {
  const { unit, hasPost } = view;
  closeOutdatedQuestions(view.job);
  fill("panel", unit ? crewPanel(unit, view) : postPanel(view, main.dataset.name));
  fill("actions", unit ? crewActions(unit) : []);
  for (const tool of main.querySelectorAll("[data-for-unit]")) tool.hidden = !unit;
  setText(document.getElementById("service-label"), unit?.in_service ? "Out of service" : "Back in service");
  showHelp(view);
  showOnMap(view);
  // A dispatcher who looks in on all units has given the orders, and need not answer them.
  if (!hasPost || main.dataset.role === "field") showNews(view, { isCrew: !hasPost });
}

function drawTop(view) {
  fill("banners", view ? banners(view) : []);
  // News covers the page, and the crew must still see how far its call has got.
  fill("news-emergencies", view ? emergencyBanners(view) : []);
  fill("notices", notices());
}

const redraw = throttled(async () => {
  await whenStill();
  if (isSignedOut) return;
  const view = currentView();
  drawTop(view);
  if (view) draw(view);
}, 0);

for (const type of ["briefing:changed", "outbox:changed", "live:state"]) document.addEventListener(type, redraw);
addEventListener("hashchange", () => {
  document.getElementById("panel")?.scrollTo(0, 0);
  redraw();
});
// A request that hangs raises no event, but the crew must see that its tap is still waiting.
setInterval(() => isSignedOut || drawTop(currentView()), 1000);
allowSoundOnTaps();
redraw();
