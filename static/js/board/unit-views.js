// The units as one line each, here or in a window of their own.
import { on } from "../core/dom.js";
import { board, boardUrl } from "./picture.js";
import { select } from "./selection.js";
import { onAskedToShow } from "./windows.js";

const SETTING = "dense units";
const button = document.getElementById("dense-units");

function show() {
  const isDense = localStorage.getItem(SETTING) === "on";
  board.classList.toggle("has-dense-units", isDense);
  button.setAttribute("aria-pressed", isDense);
}

export function toggleDenseUnits() {
  localStorage.setItem(SETTING, board.classList.contains("has-dense-units") ? "off" : "on");
  show();
}

on("click", "#dense-units", toggleDenseUnits);
on("click", "#units-window", (link, event) => {
  if (open(link.href, boardUrl, "popup,width=1280,height=760")) event.preventDefault();
});
// Never over a form in which a call is being typed.
onAskedToShow((key) => board.querySelector(".sheet:not([hidden]) [data-creates]") || select(key));
show();
