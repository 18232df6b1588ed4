import { element } from "../core/dom.js";

/** The last sight of reports that were wiped before they could be sent. */
export function unsentNotice(reports) {
  if (!reports.length) return "";
  const items = reports.map(({ time, label }) => element("li", {}, `${time} ${label}`));
  const heading = element("strong", {}, "These were never sent. Tell the dispatcher by radio now:");
  const content = element("div", {}, heading, element("ul", {}, ...items));
  return element("div", { class: "notice danger", role: "alert" }, content);
}
