// The Re-plan menu lists the solvers' methods when it is first opened.
import { api } from "../core/api.js";
import { element } from "../core/dom.js";

const TITLES = { rescue: "Rescue units", ambulance: "Ambulances" };
const menu = document.getElementById("replan");

menu?.addEventListener("toggle", async () => {
  const list = menu.querySelector("select");
  if (!menu.open) return;
  menu.querySelector("button").focus();
  const methods = list.length === 1 && (await api("GET", "/methods").catch(() => null));
  if (!methods || list.length > 1) return;
  for (const [problem, label] of Object.entries(TITLES)) {
    const options = methods[problem].filter((name) => name !== "auto").map((name) => new Option(name));
    list.append(element("optgroup", { label }, ...options));
  }
});
