/** Load a style sheet unless the page has it, so that a page needs only the widgets' scripts. */
export function needMapStyles(name = "map-tools") {
  const href = `/static/css/${name}.css`;
  if (document.querySelector(`link[href="${href}"], link[data-has~="${name}"]`)) return;
  document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href }));
}
