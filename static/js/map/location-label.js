// What the location box makes of a suggestion that was taken.

const LONGEST_TYPED = 200;

/**
 * Whether the place stays in doubt. `how` is "picked" (clicked, or reached with the arrow keys),
 * "seen" (Enter on the first) or "unseen" (Tab, or ahead of the suggestions).
 * Looking settles a name that was only begun, and picking settles which of several was meant.
 */
export function isInDoubt({ doubts = [] }, how) {
  const settled = { picked: ["partial", "by_kind", "several"], seen: ["partial"], unseen: [] }[how];
  return doubts.some((doubt) => !settled.includes(doubt));
}

const SETTLEMENTS = ["city", "town", "village", "hamlet", "borough", "suburb", "quarter", "neighbourhood"];

/** However surely a village was found, its middle is not where the caller is. */
export function vaguenessOf({ kind }) {
  return SETTLEMENTS.includes(kind) ? `This is only the middle of the ${kind}.` : "";
}

export function nameOf({ name, found_as }) {
  return found_as ? `${name} (${found_as})` : name;
}

/** The address for the crew. A place in doubt keeps the caller's words. */
export function labelOf(place, typed, inDoubt) {
  const found = [nameOf(place), place.locality].filter(Boolean).join(", ");
  if (!inDoubt) return [found, place.detail].filter(Boolean).join(", ");
  // Where the end is cut off, a neighbour's number must not pass for the caller's.
  const near = place.kind === "address" && place.doubts.includes("no_house") ? "Near " : "";
  return `${near}${found} (given as ${typed.trim().slice(0, LONGEST_TYPED)})`;
}
