// The place beside the map that shows one sheet at a time: a record, or a form for a new one.
import { emit, on } from "../core/dom.js";
import { board } from "./picture.js";

let opener = null;

export const openSheet = () => board.querySelector(".sheet:not([hidden])");

export function showSheet(id) {
  if (!document.activeElement.closest(".sheet")) opener = document.activeElement;
  for (const sheet of board.querySelectorAll(".sheet")) sheet.hidden = sheet.id !== id;
  emit(document, "board:sheet", openSheet());
  return openSheet();
}

export function closeSheet() {
  const hadFocus = openSheet()?.contains(document.activeElement);
  showSheet(null);
  if (hadFocus) (opener?.isConnected && opener !== document.body ? opener : board).focus({ preventScroll: true });
}

export function focusFirstField(sheet) {
  sheet.querySelector("[autofocus], input:not([hidden]), select")?.focus();
}

on("click", "[data-dismiss]", closeSheet);
