// Over HTTPS the page keeps a copy of itself, which worker.js serves when the server is away.
import { connection } from "../core/live.js";
import { mapIsReady } from "./map.js";
import { isSignedOut } from "./session.js";
import { CACHE } from "./store.js";

const ALSO_NEEDED = ["/static/vendor/inter/inter-latin.woff2", "/static/vendor/inter/inter-latin-ext.woff2"];

/** The page and its files are stored together or not at all, so their versions always match. */
async function keepCopy() {
  await navigator.serviceWorker.register("/field-worker.js", { scope: location.pathname });
  await Promise.all([mapIsReady, new Promise(whenLoaded)]);
  const loaded = performance.getEntriesByType("resource").map(({ name }) => new URL(name).pathname);
  const linked = [...document.querySelectorAll("link[href^='/static/']")].map((link) => link.getAttribute("href"));
  const files = new Set([...loaded.filter((path) => path.startsWith("/static/")), ...linked, ...ALSO_NEEDED]);
  await (await caches.open(CACHE)).addAll([location.pathname, ...files]);
  if (isSignedOut) await caches.delete(CACHE);
  else document.documentElement.dataset.offline = "ready";
}

function whenLoaded(then) {
  if (document.readyState === "complete") then();
  else addEventListener("load", then);
}

let wakeLock = null;

/** Browsers take the lock back when the page is hidden, and Safari grants it only on a tap. */
async function stayAwake() {
  if (document.hidden || wakeLock?.released === false) return;
  wakeLock = await navigator.wakeLock?.request("screen").catch(() => null);
}

/** If it fails, the older copy stays, and the next connection tries again. */
function keepCopyIfLive() {
  if (connection.state === "live" && !document.documentElement.dataset.offline) keepCopy().catch(() => {});
}

if (navigator.serviceWorker) {
  document.addEventListener("live:state", keepCopyIfLive);
  // On a slow network the page is live before this file has arrived.
  keepCopyIfLive();
}

// Without a copy, a reload now would leave the crew with the browser's error page.
addEventListener("beforeunload", (event) => {
  if (connection.state === "lost" && !navigator.serviceWorker?.controller && !isSignedOut) event.preventDefault();
});

document.addEventListener("visibilitychange", stayAwake);
addEventListener("click", stayAwake, true);
stayAwake();
