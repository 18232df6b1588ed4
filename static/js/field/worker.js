// The service worker. It only reads the copy that install.js keeps, and never touches the API.
const PATIENCE_MS = 4000;
// Pages that came from the copy get their files from it too, without waiting for each to fail.
const offlinePages = new Set();

const copyOf = (request) => caches.match(request, { ignoreSearch: true, ignoreVary: true });

async function page({ request, resultingClientId }) {
  const copy = await copyOf(request);
  if (!copy) return fetch(request);
  const tooLate = new Promise((give) => setTimeout(give, PATIENCE_MS));
  const fresh = await Promise.race([fetch(request).catch(() => null), tooLate]);
  if (fresh && fresh.status < 500) return fresh;
  offlinePages.add(resultingClientId);
  return copy;
}

async function file({ request, clientId }) {
  const copy = await copyOf(request);
  if (copy && offlinePages.has(clientId)) return copy;
  return fetch(request).catch(() => copy ?? Response.error());
}

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("fetch", (event) => {
  const { method, mode, url } = event.request;
  if (method !== "GET") return;
  if (mode === "navigate") event.respondWith(page(event));
  else if (url.startsWith(`${location.origin}/static/`)) event.respondWith(file(event));
});
