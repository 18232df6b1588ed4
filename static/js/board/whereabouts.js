// How well a unit's place on the map is known. It needs no page, so that it can be tested alone.

// For this long a unit is drawn at its fix. After that, one on its way is reckoned from there.
export const FRESH_MS = 30_000;
// From this age on, a fix has its age written beside it.
const TAGGED_MS = 60_000;

/**
 * `source` is "fix", "reckoned" or "reported", and `age` is in milliseconds.
 * `speed` is that of the operation's clock: devices report in real time.
 */
export function whereabouts({ known_at, is_fix, journey }, now, speed = 1) {
  const age = Math.max(0, now - Date.parse(known_at));
  const realAge = age / Math.max(1, speed);
  const isFresh = is_fix && realAge < FRESH_MS;
  const isReckoned = Boolean(journey?.steps.length) && !isFresh;
  const source = isReckoned ? "reckoned" : is_fix ? "fix" : "reported";
  return { source, age, isFresh, showsAge: is_fix && realAge >= TAGGED_MS };
}
