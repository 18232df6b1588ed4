/** Load the map widgets' style sheet, so that a page needs only their scripts. */
export function needMapStyles() {
  const href = "/static/css/map-tools.css";
  if (document.querySelector(`link[href="${href}"]`)) return;
  document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href }));
}
