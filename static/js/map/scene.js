// Routes and symbols on one canvas, which copes with thousands where elements would not.
//
// A symbol is a look from symbols.js with {lat, lon} and, as wanted: title (its tooltip), number,
// selected, related, dimmed, alert, moving, age. Later ones are drawn on top.
// A line is {path: [[lat, lon], …], style: "active" | "planned" | "faint", selected}.
import { element } from "../core/dom.js";
import { isCrowd, layOut, paintLine, paintNumber, paintSymbol } from "./painting.js";
import { forgetLooks } from "./symbols.js";

const SLACK_PX = matchMedia("(pointer: coarse)").matches ? 12 : 3;

// L.Renderer moves and scales the canvas along with the map, and calls the methods with `_`.
export const Scene = L.Renderer.extend({
  options: { pane: "shadowPane", padding: 0.1 },

  show({ symbols = [], lines = [] }) {
    Object.assign(this, { symbols, lines });
    this.redraw();
  },

  redraw() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.paint());
  },

  paint() {
    const map = this._map;
    if (!map || map._animatingZoom || !this.symbols) return;
    const project = (lat, lon) => map.latLngToLayerPoint([lat, lon]);
    const pen = this._container.getContext("2d");
    const { min } = this._bounds;
    const { x: width, y: height } = this._bounds.getSize();
    const density = devicePixelRatio;
    pen.setTransform(density, 0, 0, density, -min.x * density, -min.y * density);
    pen.clearRect(min.x, min.y, width, height);
    Object.assign(pen, { lineJoin: "round", imageSmoothingEnabled: false });
    this.placed = layOut(this.symbols, project, this._bounds);
    for (const line of this.lines) paintLine(pen, line, project, isCrowd(this.placed));
    for (const each of this.placed) paintSymbol(pen, each);
    for (const each of this.placed) if (each.symbol.number) paintNumber(pen, each);
  },

  placedAt({ x, y }) {
    const isWithin = (slack) => (each) =>
      Math.abs(each.x - x) <= each.width / 2 + slack && Math.abs(each.y - y) <= each.height / 2 + slack;
    return this.placed?.findLast(isWithin(0)) ?? this.placed?.findLast(isWithin(SLACK_PX));
  },

  getEvents() {
    return {
      ...L.Renderer.prototype.getEvents.call(this),
      click: ({ layerPoint, latlng }) =>
        this.fire("pick", { symbol: this.placedAt(layerPoint)?.symbol, latlng: latlng.wrap() }),
      mousemove: ({ layerPoint }) => this.hover(this.placedAt(layerPoint)),
      mouseout: () => this.hover(),
    };
  },

  hover(placed) {
    const map = this._map;
    map.getContainer().classList.toggle("is-over-symbol", Boolean(placed));
    if (!placed?.symbol.title) return this.tooltip.remove();
    this.tooltip.setLatLng(map.layerPointToLatLng([placed.x, placed.y - placed.height / 2]));
    this.tooltip.setContent(element("span", {}, placed.symbol.title)).addTo(map);
  },

  _initContainer() {
    this._container = document.createElement("canvas");
    this._container.style.pointerEvents = "none";
    this.tooltip = L.tooltip({ direction: "top", opacity: 1 });
    const restyle = () => (forgetLooks(), this.redraw());
    document.addEventListener("theme", restyle);
    document.fonts.load("700 11px Inter").then(restyle, restyle);
  },

  _destroyContainer() {
    this._container.remove();
  },

  _update() {
    if (this._map._animatingZoom && this._bounds) return;
    L.Renderer.prototype._update.call(this);
    const canvas = this._container;
    const { x, y } = this._bounds.getSize();
    L.DomUtil.setPosition(canvas, this._bounds.min);
    Object.assign(canvas, { width: x * devicePixelRatio, height: y * devicePixelRatio });
    Object.assign(canvas.style, { width: `${x}px`, height: `${y}px` });
    this.paint();
  },
});
