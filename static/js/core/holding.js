// A row with a button holds still under the pointer, whatever a redraw adds or removes above it.
// Rows that are new above it go below it for the while, so that nothing is hidden.

const HELD = "[id]:is(.entry, .alert, tr):hover:has(.button)";
// For each list that is held: puts its rows back in the order in which they were drawn.
const releases = new WeakMap();

function rowsAbove(row) {
  const rows = [...row.parentElement.children];
  return rows.slice(0, rows.indexOf(row));
}

function release(list) {
  releases.get(list)?.();
  releases.delete(list);
}

function hold(list, row, top, above) {
  const drawn = [...row.parentElement.childNodes];
  const newcomers = rowsAbove(row).filter((each) => each.id && !above.has(each));
  row.after(...newcomers);
  const gap = top - row.getBoundingClientRect().top;
  const spacer = document.createElement(row.tagName);
  spacer.style.height = `${gap}px`;
  if (gap >= 1) row.before(spacer);
  else if (gap <= -1) list.scrollBy(0, -gap);
  releases.set(list, () => {
    spacer.remove();
    for (const each of newcomers.toReversed()) drawn[drawn.indexOf(each) + 1].before(each);
  });
  list.onpointerleave = () => release(list);
}

export function holdingStill(list, redraw) {
  // A finger leaves its last row "hovered" for good.
  const row = matchMedia("(hover: hover)").matches && list.querySelector(HELD);
  const top = row && row.getBoundingClientRect().top;
  const above = new Set(row ? rowsAbove(row) : []);
  release(list);
  redraw();
  if (row?.isConnected) hold(list, row, top, above);
}
