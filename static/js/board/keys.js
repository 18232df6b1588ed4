// Keyboard shortcuts. templates/board/shortcuts.html lists them.
import { openDialog } from "../core/overlays.js";
import { openMessages } from "./contact.js";
import { showPanel } from "./finders.js";
import { startIntake } from "./intake.js";
import { fitAll } from "./map.js";
import { board, dispatches } from "./picture.js";
import { select, selection } from "./selection.js";
import { closeSheet, openSheet } from "./sheets.js";
import { toggleHeight } from "./timeline.js";
import { toggleDenseUnits } from "./unit-views.js";

const ROWS = ".entry-body, .alert-text";
const find = (selector) => board.querySelector(selector);

function goTo(panel, ...selectors) {
  showPanel(panel);
  if (getComputedStyle(find(`#${panel}`)).visibility === "hidden") closeSheet();
  [...selectors, ".panel-list"].map((each) => find(`#${panel} :is(${each})`)).find(Boolean).focus();
}

function move(step) {
  const list = document.activeElement.closest(".column .panel-list");
  if (!list) return false;
  const rows = [...list.querySelectorAll(ROWS)];
  const at = rows.findIndex((row) => row.parentElement.contains(document.activeElement));
  rows[Math.max(0, at + step)]?.focus();
}

/** The unit whose row has the focus, or else the one that the open sheet offers. */
function dispatchOne() {
  const row = document.activeElement.closest("#units .entry");
  const buttons = (row ?? find("#record")).querySelectorAll("[data-dispatch]");
  if (buttons.length === 1) buttons[0].click();
  else buttons[0]?.focus();
}

const FOR_EVERYONE = {
  "/": () => goTo("incidents", "[type=search]"),
  "?": () => openDialog("shortcuts"),
  i: () => goTo("incidents", ROWS),
  u: () => goTo("units", ".entry:has([data-dispatch]) .entry-body", ROWS),
  a: () => goTo("attention", ROWS),
  f: fitAll,
  t: toggleHeight,
  l: toggleDenseUnits,
  ArrowDown: () => move(1),
  ArrowUp: () => move(-1),
};

const FOR_DISPATCHERS = {
  n: () => startIntake("incident"),
  p: () => startIntake("patient"),
  m: () => openMessages(/^(unit|incident)-/.test(selection.key) ? selection.key.replace("-", "_id=") : ""),
  d: dispatchOne,
  D: () => find("#dispatch-all").click(),
  e: () => selection.key && select(selection.key, { tab: "edit" }),
  r: () => (find("#replan").open = true),
};

const shortcuts = { ...FOR_EVERYONE, ...(dispatches && FOR_DISPATCHERS) };

// On the window, so that menus and lists have had their turn.
addEventListener("keydown", (event) => {
  const { key, target, shiftKey } = event;
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
  if (document.querySelector("dialog[open]")) return;
  const isTyping = target.closest("form, input, select, textarea");
  if (key === "Escape" && target.closest(".finder")) return target.value || board.focus();
  if (key === "Escape" && openSheet()) return closeSheet();
  if (isTyping || (event.repeat && key.length === 1)) return;
  // Shift decides, not the letter's case: Caps Lock must never turn one dispatch into all.
  const name = key.length > 1 ? key : shiftKey ? key.toUpperCase() : key.toLowerCase();
  if (shortcuts[name] && shortcuts[name]() !== false) event.preventDefault();
});
