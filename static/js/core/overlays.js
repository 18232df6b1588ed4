// Toasts, questions, dialogs (data-open="ID", data-close) and menus (details.menu).
import { element, on } from "./dom.js";

const TOAST_MS = 4000;
const LONG_TOAST_MS = 10_000;
const MOST_TOASTS = 3;
const MENU_ROOM_PX = 240;

/** `action` is {label, run}, such as an undo. */
export function toast(text, { tone = "", action } = {}) {
  const shelf = document.getElementById("toasts");
  const button = action && element("button", { class: "button small" }, action.label);
  const note = element("div", { class: `toast ${tone}` }, text, button);
  button?.addEventListener("click", action.run, { once: true });
  note.addEventListener("click", () => note.remove());
  shelf.append(note);
  if (shelf.children.length > MOST_TOASTS) shelf.firstElementChild.remove();
  setTimeout(() => note.remove(), tone || action ? LONG_TOAST_MS : TOAST_MS);
}

/** Resolves to whether the user agrees. */
export function ask(question, label = "Confirm") {
  const buttons = element(
    "div",
    { class: "row end" },
    element("button", { class: "button" }, "Cancel"),
    element("button", { class: "button primary", value: "yes" }, label),
  );
  const text = element("h2", { id: "question" }, question);
  const form = element("form", { method: "dialog", class: "stack" }, text, buttons);
  const dialog = element("dialog", { role: "alertdialog", "aria-labelledby": "question" }, form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((answer) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      answer(dialog.returnValue === "yes");
    });
  });
}

export function openDialog(id) {
  const dialog = document.getElementById(id);
  if (!dialog.open) dialog.showModal();
  dialog.querySelector("[autofocus], input:not([type=hidden]), select, textarea")?.focus();
  return dialog;
}

const openMenus = () => [...document.querySelectorAll("details.menu[open]")];

on("click", "[data-open]", (button) => openDialog(button.dataset.open));
on("click", "dialog [data-close]", (button) => button.closest("dialog").close());
on("api:done", "details.menu", (menu) => (menu.open = false));

// A menu inside something that scrolls would be cut off, so it floats above the page.
on("click", "details.menu.floating > summary", (button) => {
  const { top, bottom, left } = button.getBoundingClientRect();
  const opensUp = innerHeight - bottom < MENU_ROOM_PX;
  const { style } = button.parentElement;
  style.setProperty("--top", opensUp ? "auto" : `${bottom + 4}px`);
  style.setProperty("--bottom", opensUp ? `${innerHeight - top + 4}px` : "auto");
  style.setProperty("--left", `${Math.min(left, innerWidth - MENU_ROOM_PX)}px`);
});

for (const type of ["wheel", "touchmove"]) {
  const close = ({ target }) => openMenus().forEach((menu) => (menu.open = !menu.matches(".floating") || menu.contains(target)));
  document.addEventListener(type, close, { passive: true });
}

document.addEventListener("click", ({ target }) => {
  for (const menu of openMenus()) menu.open = menu.contains(target) && !target.closest(".menu-item");
});

document.addEventListener("keydown", (event) => {
  const menu = event.key === "Escape" && openMenus().pop();
  if (!menu) return;
  event.preventDefault();
  menu.open = false;
  menu.querySelector("summary").focus();
});
