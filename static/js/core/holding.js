// A row with a button holds still under the pointer, whatever a redraw adds or removes above it.
// Rows that are new above it go below it for the while, so that nothing is hidden. If the row
// itself goes, a gap takes its place, so that no other row's button slides under the pointer.

const HELD = "[id]:is(.entry, .alert, tr):hover:has(.button), .held-gap:hover";
// What needs attention must not stay out of view because somebody left the mouse there.
const LONGEST_FOR_ALERTS_MS = 3000;
const timers = new WeakMap();
// For each list that is held: puts its rows back as they were drawn.
const releases = new WeakMap();

function rowsAbove(row) {
  const rows = [...row.parentElement.children];
  return rows.slice(0, rows.indexOf(row));
}

function gapFor(row, height) {
  const gap = document.createElement(row.tagName);
  gap.className = "held-gap";
  gap.style.height = `${height}px`;
  return gap;
}

function release(list) {
  releases.get(list)?.();
  releases.delete(list);
}

function keepInPlace(list, row, top, above) {
  const drawn = [...row.parentElement.childNodes];
  const newcomers = rowsAbove(row).filter((each) => each.id && !above.has(each));
  row.after(...newcomers);
  const shift = top - row.getBoundingClientRect().top;
  const gap = gapFor(row, shift);
  if (shift >= 1) row.before(gap);
  else if (shift <= -1) list.scrollBy(0, -shift);
  return () => {
    gap.remove();
    for (const each of newcomers.toReversed()) drawn[drawn.indexOf(each) + 1].before(each);
  };
}

function leaveGap(parent, row, { top, height }) {
  const gap = gapFor(row, height);
  [...parent.children].find((each) => each.getBoundingClientRect().bottom > top + 1)?.before(gap);
  return () => gap.remove();
}

function releaseSoon(list) {
  if (timers.has(list)) return;
  const expire = () => {
    timers.delete(list);
    release(list);
  };
  timers.set(list, setTimeout(expire, LONGEST_FOR_ALERTS_MS));
}

export function holdingStill(list, redraw) {
  // A finger leaves its last row "hovered" for good.
  const row = matchMedia("(hover: hover)").matches && list.querySelector(HELD);
  if (!row) {
    release(list);
    return redraw();
  }
  const [parent, box, above] = [row.parentElement, row.getBoundingClientRect(), new Set(rowsAbove(row))];
  release(list);
  redraw();
  releases.set(list, row.isConnected ? keepInPlace(list, row, box.top, above) : leaveGap(parent, row, box));
  list.onpointerleave = () => release(list);
  if (list.querySelector(".alert")) releaseSoon(list);
}
