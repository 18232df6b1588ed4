// Redraw part of a page without disturbing whoever is using it. Give repeated items an id.
import { Idiomorph } from "../../vendor/idiomorph/idiomorph.esm.js";
import { tick } from "./clock.js";
import { emit, sleep } from "./dom.js";
import { isEdited } from "./fields.js";
import { holdingStill } from "./holding.js";

// These are set by the user or by scripts, so the server's markup knows nothing of them.
const LOCAL_ATTRIBUTES = new Set(["open", "style", "aria-busy", "data-selected"]);
const LONGEST_PRESS_MS = 1000;

let press = null;
addEventListener("pointerdown", () => {
  const lifted = new Promise((done) => addEventListener("pointerup", done, { once: true }));
  press = Promise.race([lifted, sleep(LONGEST_PRESS_MS)]).then(() => sleep(0));
}, true);

/** Resolves when no finger is down, so that a button never changes between press and click. */
export const whenStill = () => press;

function isInUse(old, fresh) {
  if (old.hasAttribute("data-keep")) return old.id === fresh.id;
  if (old.tagName === "FORM") {
    const isSame = old.dataset.api === fresh.dataset.api;
    return isSame && (old.querySelector("[data-error]") || [...old.elements].some(isEdited));
  }
  const isOpenList = old.tagName === "SELECT" && old === document.activeElement;
  return !old.form?.dataset.api && old.name === fresh.name && (isEdited(old) || isOpenList);
}

const callbacks = {
  beforeNodeMorphed: (old, fresh) =>
    !old.isEqualNode(fresh) && !(old instanceof Element && isInUse(old, fresh)),
  beforeAttributeUpdated: (name) => !LOCAL_ATTRIBUTES.has(name),
};

export function parse(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content;
}

/** Make the content of `target` that of `source`: markup, or a node whose children are used up. */
export function morph(target, source) {
  const fresh = typeof source === "string" ? parse(source) : source;
  tick(fresh);
  holdingStill(target, () => Idiomorph.morph(target, [...fresh.childNodes], { morphStyle: "innerHTML", callbacks }));
  emit(target, "morphed");
}
