// A classic script, so that it runs before the first paint and a dark room gets no white flash.
(() => {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");

  function show(theme) {
    root.dataset.theme = theme ?? (system.matches ? "dark" : "light");
    document.dispatchEvent(new Event("theme"));
  }

  const showChosen = () => show(localStorage.getItem("theme"));
  showChosen();
  // Until the modules have run, a click would do nothing, or submit a form the wrong way.
  root.dataset.loading = "";
  addEventListener("DOMContentLoaded", () => delete root.dataset.loading);
  system.addEventListener("change", showChosen);
  addEventListener("storage", (event) => event.key === "theme" && showChosen());
  addEventListener("click", (event) => {
    if (!event.target.closest?.("[data-switch-theme]")) return;
    localStorage.setItem("theme", root.dataset.theme === "dark" ? "light" : "dark");
    showChosen();
  });
})();
