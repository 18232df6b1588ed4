// The selected record: its sheet, and its marks in every panel. A key is such as "incident-12",
// and the address ends in it. `board:selection` fires whenever there is something new to draw.
import { request } from "../core/api.js";
import { emit, on, throttled } from "../core/dom.js";
import { restoreDrafts } from "../core/drafts.js";
import { refresh } from "../core/fragments.js";
import { morph, parse, whenStill } from "../core/morph.js";
import { toast } from "../core/overlays.js";
import { board, boardUrl, onPicture, picture } from "./picture.js";
import { closeSheet, focusFirstField, openSheet, showSheet } from "./sheets.js";

const KEY = /^(incident|patient|unit|hospital)-\d+$/;
const NOTHING = { key: null, tab: "overview", related: [], numbers: {}, lines: [] };
const PAUSE_MS = 700;
const sheet = document.getElementById("record");
// Where each list stood before a selection moved it, unless the user has used it since.
const scrolledFrom = new Map();

export const selection = { ...NOTHING };

function mark() {
  const related = new Set(selection.related);
  for (const node of board.querySelectorAll("[data-key]")) {
    const { key, selected } = node.dataset;
    const role = key === selection.key ? "main" : related.has(key) ? "related" : undefined;
    if (role) node.dataset.selected = role;
    else if (selected) delete node.dataset.selected;
  }
}

function announce(detail = {}) {
  mark();
  emit(document, "board:selection", detail);
}

/** Null if the selection has moved on meanwhile. */
async function fetchSheet(query) {
  const { key, tab } = selection;
  const url = `${boardUrl}/record/${key.replace("-", "/")}?${new URLSearchParams({ tab, ...query })}`;
  const html = await (await request(url)).text();
  await whenStill();
  if (key !== selection.key || tab !== selection.tab) return null;
  const content = parse(html);
  const { highlights, lat, lon } = content.querySelector("[data-highlights]").dataset;
  Object.assign(selection, JSON.parse(highlights), { place: [Number(lat), Number(lon)] });
  return content;
}

function reveal() {
  const [main, related] = ["main", "related"].map((role) => `[data-selected="${role}"]`);
  // Needs attention stays at its top, where the grave entries are.
  for (const list of board.querySelectorAll(".panel-list:not(#attention *)")) {
    const row = list.querySelector(main) ?? list.querySelector(related);
    if (!row || list.contains(document.activeElement)) continue;
    if (!scrolledFrom.has(list)) scrolledFrom.set(list, list.scrollTop);
    (row.closest(".lane") ?? row).scrollIntoView({ block: "nearest" });
  }
}

/** Or one lesser call would leave the gravest, at the top of the list, out of view for good. */
function scrollBack() {
  for (const [list, top] of scrolledFrom) list.scrollTop = top;
  scrolledFrom.clear();
}

export async function select(key, { tab = "overview", focus = false } = {}) {
  const isNew = key !== selection.key;
  Object.assign(selection, isNew ? NOTHING : {}, { key, tab });
  announce();
  try {
    const content = await fetchSheet({ after: picture.position });
    if (!content) return;
    restoreDrafts(content);
    sheet.replaceChildren(content);
  } catch (error) {
    if (error.status === undefined) throw error;
    if (openSheet() === sheet) closeSheet();
    clear();
    return toast(error.message, { tone: "danger" });
  }
  showSheet("record");
  history.replaceState(null, "", `#${key}`);
  announce({ isNew });
  if (isNew) reveal();
  if (tab === "history") refresh();
  if (tab === "edit" || tab === "send") focusFirstField(sheet);
  else if (focus) sheet.querySelector(isNew ? "h2" : `#tab-${tab}`).focus();
}

function clear() {
  Object.assign(selection, NOTHING);
  sheet.replaceChildren();
  scrollBack();
  history.replaceState(null, "", location.pathname + location.search);
  announce();
}

const follow = throttled(async () => {
  if (!selection.key || openSheet() !== sheet || selection.tab !== "overview") return;
  const content = await fetchSheet({ after: picture.position }).catch(() => null);
  if (!content) return;
  morph(sheet, content);
  announce();
}, PAUSE_MS);

function selectFromAddress() {
  if (KEY.test(location.hash.slice(1))) select(location.hash.slice(1));
}

// A click that came from the keyboard has no count, and takes the focus along.
on("click", "[data-select]", ({ dataset }, { detail }) => select(dataset.select, { focus: !detail }));
on("click", "[data-tab]", ({ dataset }) => select(selection.key, { tab: dataset.tab, focus: true }));
on("api:done", "[data-edits], #send-form", () => select(selection.key, { focus: true }));
for (const type of ["wheel", "pointerdown", "focusin"]) {
  on(type, ".panel-list", (list) => scrolledFrom.delete(list), { passive: true });
}
on("morphed", ".panel-list", () => selection.key && mark());
document.addEventListener("board:sheet", ({ detail }) => detail !== sheet && selection.key && clear());
addEventListener("hashchange", selectFromAddress);
onPicture(follow);
selectFromAddress();
