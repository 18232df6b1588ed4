// The clock, the state of the connection, and the list of operations.
import { api, operationSlug } from "./api.js";
import { clockTime, now, shortDuration, speed, zoneName } from "./clock.js";
import { element, setText } from "./dom.js";
import { connection } from "./live.js";

const LABELS = { connecting: "Connecting", live: "Live", lost: "Offline", "signed-out": "Signed out" };
const byId = (id) => document.getElementById(id);

function showClock() {
  const pace = { 0: " · paused", 1: "" }[speed()] ?? ` · ${speed()}×`;
  setText(byId("clock"), clockTime(now(), { seconds: true }));
  setText(byId("clock-zone"), zoneName(now()) + pace);
}

function showConnection() {
  const { state, heardAt } = connection;
  const banner = byId("connection-lost");
  setText(byId("connection"), LABELS[state]);
  banner.hidden = state === "live" || state === "connecting";
  if (banner.hidden) return;
  setText(byId("data-age"), shortDuration(Date.now() - heardAt));
  for (const part of banner.querySelectorAll("[data-when]")) part.hidden = part.dataset.when !== state;
}

function operationLink({ slug, name, exercise }) {
  const current = slug === operationSlug ? { "aria-current": "true" } : {};
  return element(
    "a",
    { class: "menu-item", href: `/operations/${slug}`, ...current },
    element("span", { class: "truncate grow" }, name),
    exercise && element("span", { class: "badge exercise" }, "Exercise"),
  );
}

async function listOperations({ target: menu }) {
  const answer = menu.open && (await api("GET", "/operations?limit=1000").catch(() => null));
  if (!answer) return;
  const links = answer.items.filter((each) => !each.archived).map(operationLink);
  menu.querySelector("[data-operations]").replaceChildren(...links);
}

if (operationSlug) {
  showClock();
  setInterval(() => document.hidden || (showClock(), showConnection()), 250);
  document.addEventListener("live:state", showConnection);
  byId("operation-switcher").addEventListener("toggle", listOperations);
}

/** The menu of all pages is needed only where the row of links has no room for them. */
function foldNav([{ target: nav }]) {
  const links = [...nav.children];
  for (const link of links) link.inert = link.offsetTop > links[0].offsetTop;
  nav.previousElementSibling.hidden = nav.offsetWidth > 0 && !links.some((link) => link.inert);
}

for (const nav of document.querySelectorAll(".nav-menu + .nav")) {
  new ResizeObserver((entries) => requestAnimationFrame(() => foldNav(entries))).observe(nav);
}
