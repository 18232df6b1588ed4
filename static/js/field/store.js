// What the tablet keeps. localStorage needs no HTTPS, and has written before a tap returns.
// Each report has a key of its own, so that two tabs never overwrite each other's.
const PREFIX = "turnout:field:";
export const CACHE = "turnout-field";

// Whatever storage would not take: lost with the page, but still sent while that is open.
const overflow = new Map();
let isForgotten = false;

export const isFragile = () => [...overflow.keys()].some((name) => name.startsWith("report:"));

export function load(name) {
  return JSON.parse(overflow.get(name) ?? localStorage.getItem(PREFIX + name));
}

export function save(name, value) {
  if (isForgotten) return;
  try {
    localStorage.setItem(PREFIX + name, JSON.stringify(value));
    overflow.delete(name);
  } catch {
    overflow.set(name, JSON.stringify(value));
  }
}

export function remove(name) {
  overflow.delete(name);
  localStorage.removeItem(PREFIX + name);
}

export function names(start = "") {
  const stored = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  const all = new Set([...stored.map((key) => key.slice(PREFIX.length)), ...overflow.keys()]);
  return [...all].filter((name) => name.startsWith(start));
}

/** The reports or the refusals, oldest first. */
export function listed(kind) {
  const items = names(`${kind}:`).map(load).filter(Boolean);
  return items.sort((one, other) => one.order - other.order || one.key.localeCompare(other.key));
}

/** Wipe it all, and keep nothing further. Returns what the dispatcher has never heard of. */
export function forgetEverything() {
  const unheard = [...listed("refusal").filter((each) => each.isUnheard), ...listed("report")];
  isForgotten = true;
  names().forEach(remove);
  window.caches?.delete(CACHE);
  navigator.serviceWorker?.getRegistrations().then((all) => all.forEach((each) => each.unregister()));
  return unheard;
}
