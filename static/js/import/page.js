// The import page: every edit changes the session's options, and every preview redraws the page.
import { api, ApiError, operationSlug } from "../core/api.js";
import { element, on, setText } from "../core/dom.js";
import { morph, whenStill } from "../core/morph.js";
import { toast } from "../core/overlays.js";
import { fit, mountMap } from "../map/map.js";
import { counted } from "../core/wording.js";
import { onFiles } from "../core/file-drop.js";
import { fieldsView } from "./fields.js";
import { dropping, filtersView } from "./filters.js";
import { banner, noticesView, rowsView, symbolsOf } from "./results.js";
import { likelyKind, Session } from "./session.js";

const CAP_START = /<(\w+:)?alert[\s>]/;

const byId = (id) => document.getElementById(id);
const fill = (id, nodes) => morph(byId(id), element("div", {}, ...nodes));
const prompt = byId("file-name").textContent;
let session = null;
let mounted = null;
let framed = "";

function drawMap(symbols) {
  mounted ??= mountMap();
  mounted.scene.show({ symbols });
  // A change that moves nothing leaves the view as the user has set it.
  const outline = JSON.stringify([symbols.length, symbols[0]?.lat, symbols[0]?.lon]);
  if (outline === framed) return;
  framed = outline;
  mounted.map.invalidateSize();
  fit(mounted.map, symbols);
}

function drawVerdict({ preview, failure, isBusy, canCommit, kind }) {
  const count = preview?.ready ? preview.created + preview.updated : 0;
  const waiting = isBusy ? "Reading the file…" : "Nothing can be imported yet.";
  setText(byId("summary"), preview && !failure ? preview.summary : waiting);
  setText(byId("commit"), count ? `Import ${counted(count, kind.slice(0, -1))}` : "Import");
  setText(byId("skip").lastElementChild, `Skip ${counted(preview?.bad ?? 0, "bad row")}`);
  byId("skip").hidden = !preview?.bad;
  byId("commit").disabled = !canCommit;
  byId("work").classList.toggle("is-busy", isBusy);
}

function drawOptions({ kind, options }) {
  document.querySelector(`[name="kind"][value="${kind}"]`).checked = true;
  byId("all-facilities").hidden = kind !== "hospitals";
  for (const control of document.querySelectorAll("[data-option]")) {
    if (control.type === "checkbox") control.checked = Boolean(options[control.name]);
    else if (control !== document.activeElement) control.value = options[control.name] ?? "";
  }
}

async function draw() {
  await whenStill();
  if (!session) return;
  const { preview, failure, isBusy } = session;
  drawVerdict(session);
  drawOptions(session);
  if (isBusy && preview) return;
  const refusal = failure && !isBusy && [banner({ level: "question", message: failure })];
  fill("notices", refusal || (preview ? noticesView(preview) : []));
  if (failure && preview) return;
  fill("fields", preview ? fieldsView(preview) : []);
  fill("filters", preview ? filtersView(preview) : []);
  fill("rows", preview ? rowsView(preview) : []);
  for (const list of document.querySelectorAll("[data-unclear]")) list.open = true;
  drawMap(preview ? symbolsOf(preview) : []);
}

function showFile(file) {
  setText(byId("file-name"), file?.name ?? prompt);
  byId("drop").classList.toggle("has-file", Boolean(file));
  byId("work").hidden = !file;
  byId("done").hidden = true;
}

async function sendAlert(file) {
  const form = new FormData();
  form.set("file", file);
  const alert = await api("POST", "alerts", form);
  location.assign(`/operations/${operationSlug}/alerts#alert-${alert.id}`);
}

async function open(file) {
  const megabytes = byId("file").dataset.maxBytes / 2 ** 20;
  if (file.size > megabytes * 2 ** 20) return complain(`${file.name} is over the limit of ${megabytes} MB. Split it.`);
  const start = await file.slice(0, 2000).text();
  if (start.trimStart().startsWith("<") && CAP_START.test(start)) return sendAlert(file).catch(report);
  // The same file again has been corrected, so what the user has set up stays.
  const earlier = session?.file.name === file.name && session;
  session = new Session(file, draw);
  showFile(file);
  session.start(earlier ? earlier.kind : likelyKind(file.name), earlier ? earlier.options : undefined);
}

const complain = (text) => toast(text, { tone: "danger" });

function report(error) {
  if (!(error instanceof ApiError)) throw error;
  complain(error.message);
}

async function commit() {
  const { file } = session;
  const { summary } = await session.commit();
  session = null;
  // Without its last view (board/map.js), the board opens on everything, the new records included.
  sessionStorage.removeItem(`view ${operationSlug}`);
  showFile(null);
  setText(byId("done").querySelector("p"), `Imported ${file.name}. ${summary}`);
  byId("done").hidden = false;
  scrollTo(0, 0);
}

/** An edited control is never redrawn, so it must forget an edit once that has been sent. */
function accept(control) {
  if (control.tagName === "SELECT") for (const option of control.options) option.defaultSelected = option.selected;
  else if (control.type === "checkbox") control.defaultChecked = control.checked;
  else control.defaultValue = control.value;
}

function onEdit(selector, patchFor) {
  on("change", selector, (control, { target }) => {
    accept(target);
    session.change(patchFor(control, target.value.trim() || undefined));
  });
}

onFiles(byId("file"), ([file]) => open(file));
onEdit("[data-column]", ({ dataset, value }) => ({
  columns: { [dataset.column]: value },
  values: { [dataset.column]: undefined },
}));
onEdit("[data-default]", ({ dataset }, value) => ({ defaults: { [dataset.default]: value } }));
onEdit("[data-text]", ({ dataset }, value) => ({ values: { [dataset.field]: { [dataset.text]: value } } }));
onEdit("[data-option]", ({ name, type, checked }, value) => ({ [name]: type === "checkbox" ? checked : value }));
onEdit("[data-add-filter]", ({ value }) => ({ filters: dropping(session.options.filters, value, []) }));
onEdit("[data-filter]", (list) => {
  const unticked = [...list.querySelectorAll("input:not(:checked)")].map((box) => box.value);
  return { filters: dropping(session.options.filters, list.dataset.filter, unticked) };
});
on("change", "[name=kind]", ({ value }) => session.start(value));
on("click", "[data-choice]", ({ dataset }) => session.choose(JSON.parse(dataset.choice)));
on("click", "[data-focus]", ({ dataset }) => {
  const control = document.querySelector(dataset.focus);
  control?.closest("details")?.setAttribute("open", "");
  control?.focus();
});
on("click", "#start-over", () => session.start(session.kind, {}));
on("click", "#commit", () => session.canCommit && commit().catch(report));
