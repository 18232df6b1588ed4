import { on } from "./core/dom.js";

// Only a style sheet can write into the margin of every page.
const { footer } = document.getElementById("main").dataset;
document.documentElement.style.setProperty("--footer", `"${CSS.escape(footer)}"`);

on("change", "[data-print-options]", (form) => form.submit());
on("click", "[data-print]", () => print());
