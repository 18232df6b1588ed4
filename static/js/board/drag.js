// Dragging a planned stop on the timeline: to another unit's row pins it there, to the start of a
// row also puts it first, and to the drop zone forbids the unit that has it.
import { element, on } from "../core/dom.js";
import { propose } from "./overrides.js";
import { showPart } from "./picture.js";

const SLOP_PX = 6;
const HOLD_MS = 350;
const SCROLL_EDGE_PX = 26;
const timeline = document.getElementById("timeline");
const lanes = timeline.querySelector(".panel-list");

let drag = null;

function isAtStart(lane, x) {
  const first = lane.querySelector("[data-drag] > .work");
  const nameEnd = lane.querySelector(".lane-name").getBoundingClientRect().right;
  return x < Math.max(nameEnd, first?.getBoundingClientRect().left ?? 0);
}

/** What letting go here would do: {target, label, order}, or null. */
function dropAt(x, y) {
  const target = document.elementFromPoint(x, y)?.closest("[data-drop], .lane[data-unit]");
  if (!target) return null;
  const { key, unitId, unitName } = drag;
  if (target.dataset.drop) return { target, label: `Forbid ${unitName}`, order: { key, unitId, deeds: ["forbid"] } };
  const toId = Number(target.dataset.unit);
  const first = isAtStart(target, x);
  if (toId === unitId && !first) return null;
  const label = `Pin to ${target.firstElementChild.textContent}${first ? ", and put first" : ""}`;
  return { target, label, order: { key, unitId: toId, insteadOf: unitId, deeds: first ? ["pin", "first"] : ["pin"] } };
}

function lift() {
  drag.label = element("div", { class: "drag-label" }, drag.title);
  // Updates wait, or the stop could be redrawn from under the pointer.
  timeline.querySelector(".lanes").setAttribute("data-keep", "");
  timeline.classList.add("is-dragging");
  timeline.append(drag.label);
  drag.scrolling = setInterval(() => lanes.scrollBy(0, drag.scroll ?? 0), 30);
  aim(drag.from);
}

function aim({ x, y }) {
  drag.drop?.target.classList.remove("is-target");
  drag.drop = dropAt(x, y);
  drag.drop?.target.classList.add("is-target");
  drag.label.textContent = drag.drop?.label ?? drag.title;
  Object.assign(drag.label.style, { left: `${x}px`, top: `${y}px` });
  const { top, bottom } = lanes.getBoundingClientRect();
  drag.scroll = y > bottom - SCROLL_EDGE_PX / 2 ? 6 : y > top && y < top + SCROLL_EDGE_PX ? -6 : 0;
}

function end() {
  clearTimeout(drag?.hold);
  clearInterval(drag?.scrolling);
  drag?.label?.remove();
  drag?.drop?.target.classList.remove("is-target");
  timeline.classList.remove("is-dragging");
  timeline.querySelector(".lanes")?.removeAttribute("data-keep");
  if (drag?.label) showPart("timeline");
  drag = null;
}

on("pointerdown", "[data-drag]", (stop, { button, pointerType, clientX: x, clientY: y }) => {
  if (button !== 0) return;
  end();
  const lane = stop.closest(".lane");
  drag = {
    key: stop.dataset.key,
    title: stop.querySelector("title").textContent,
    unitId: Number(lane.dataset.unit),
    unitName: lane.firstElementChild.textContent,
    from: { x, y },
    // A finger that moves at once is scrolling, so it has to rest on the stop first.
    hold: pointerType === "touch" ? setTimeout(lift, HOLD_MS) : undefined,
  };
});

addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
  if (!drag) return;
  const hasMoved = Math.hypot(x - drag.from.x, y - drag.from.y) > SLOP_PX;
  if (!drag.label && hasMoved) drag.hold ? end() : lift();
  if (drag?.label) aim({ x, y });
});

addEventListener("pointerup", () => {
  const order = drag?.drop?.order;
  end();
  if (order) propose(order);
});

addEventListener("pointercancel", end);
addEventListener("keydown", ({ key }) => key === "Escape" && end());
for (const type of ["touchmove", "contextmenu"]) {
  lanes.addEventListener(type, (event) => drag?.label && event.preventDefault(), { passive: false });
}
