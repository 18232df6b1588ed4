// Answers take a second or two, so links and forms with `data-slow` dim the old one meanwhile.
import { on } from "../core/dom.js";

const main = document.getElementById("main");

export const showWaiting = () => main.setAttribute("aria-busy", "true");

on("click", "a[data-slow]", (_, event) => event.ctrlKey || event.metaKey || showWaiting());
on("submit", "form[data-slow]", showWaiting);
addEventListener("pageshow", () => main.removeAttribute("aria-busy"));
