// Parts of a page that follow the journal.
//
//   <section id="beds" data-live>           from this page's own address, found by its id
//   <section id="beds" data-live="/url">    from a fragment, or a page that has this id
//   data-live-kinds="hospital assignment"   only for these kinds of entry
//   data-live-every="30"                    also every so many seconds
import { request } from "./api.js";
import { throttled } from "./dom.js";
import { onEntry } from "./live.js";
import { morph, parse, whenStill } from "./morph.js";

const PAUSE_MS = 500;
const RETRY_MS = 3000;
const loaders = new Map();

const fragments = () => [...document.querySelectorAll("[data-live]")];
const sourceOf = (fragment) => fragment.dataset.live || location.pathname + location.search;
const fedBy = (url) => fragments().filter((fragment) => sourceOf(fragment) === url);

async function load(url) {
  if (!fedBy(url).length) return;
  try {
    const html = await (await request(url)).text();
    await whenStill();
    const answer = parse(html);
    for (const fragment of fedBy(url)) {
      const isPage = answer.querySelector("#main") || !fragment.dataset.live;
      const source = answer.getElementById(fragment.id) ?? (isPage ? null : parse(html));
      if (source) morph(fragment, source);
    }
  } catch (error) {
    if (error.status === undefined) throw error;
    if (error.isUncertain) setTimeout(loaders.get(url), RETRY_MS);
  }
}

/** Read the given fragments again, or all of them. */
export function refresh(wanted = fragments()) {
  for (const url of new Set(wanted.map(sourceOf))) {
    if (!loaders.has(url)) loaders.set(url, throttled(() => load(url), PAUSE_MS));
    loaders.get(url)();
  }
}

onEntry(({ kind }) => {
  const follows = ({ dataset }) => dataset.liveKinds?.split(" ").includes(kind) ?? true;
  refresh(fragments().filter(follows));
});
document.addEventListener("live:resync", () => refresh());
document.addEventListener("api:done", () => refresh());

let seconds = 0;
setInterval(() => {
  seconds += 1;
  refresh(fragments().filter(({ dataset }) => seconds % dataset.liveEvery === 0));
}, 1000);
