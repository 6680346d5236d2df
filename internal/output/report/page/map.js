"use strict";

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {{id: string, x: number, y: number}} Site On the mission's plane.
 * @typedef {{x: number, y: number, scale: number, width: number, height: number, metres: boolean, most_zoom: number}} Frame
 */

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/**
 * Writes a number to four significant digits, or all of its whole ones.
 * @param {number} value
 */
function figure(value) {
  return String(Math.abs(value) >= 1e4 ? Math.round(value) : Number(value.toPrecision(4)));
}

/**
 * Of the parts of the map and its key that have one class, shows only those that have another too.
 * @param {string} kind
 * @param {string} chosen
 */
function showOnly(kind, chosen) {
  for (const part of document.querySelectorAll(`.${kind}`)) {
    const shown = part.classList.contains(chosen);
    if (part instanceof HTMLElement) part.hidden = !shown;
    else part.setAttribute("display", shown ? "inline" : "none");
  }
}

/** Pans and zooms the map that lipp drew, and tells what is under the pointer. */
class Chart {
  viewport = byId("viewport");
  slide = byId("slide");
  drawing = /** @type {SVGSVGElement} */ (this.slide.firstElementChild);
  /** The window's size in pixels. */
  size = { x: 1, y: 1 };
  /** The place of the drawing at the window's centre, and the pixels to one of its units. */
  centre = { x: 0, y: 0 };
  zoom = 1;
  /** The centre when the drawing was last laid out. Panning since then only moves the slide. */
  laidOut = { x: 0, y: 0 };
  /** @type {Map<number, Point>} */
  pointers = new Map();
  travelled = 0;
  printing = false;
  /** Called after each layout. */
  onLayout = () => {};
  /** Called when a site is clicked. @type {((site: Site) => void) | null} */
  onPick = null;
  /** Returns a last line for a site's tip. @type {(site: Site) => string} */
  advice = () => "";

  constructor() {
    /** @type {{frame: Frame, sites: [string, number, number][]}} */
    const data = JSON.parse(byId("map-data").textContent ?? "");
    this.frame = data.frame;
    /** @type {Map<string, Site>} */
    this.sites = new Map(data.sites.map(([id, x, y]) => [id, { id, x, y }]));
    document.documentElement.classList.add("script");
    this.listenToPointer();
    this.listenToControls();
    this.listenToWindow();
    this.resize();
  }

  get fitZoom() {
    return Math.min(this.size.x / this.frame.width, this.size.y / this.frame.height);
  }

  resize(size = { x: this.viewport.clientWidth, y: this.viewport.clientHeight }) {
    if (size.x === 0 || size.y === 0 || (size.x === this.size.x && size.y === this.size.y)) return;
    const closer = this.size.x > 1 ? this.zoom / this.fitZoom : 1;
    this.size = size;
    this.zoom = closer * this.fitZoom;
    this.layOut();
  }

  fit() {
    this.centre = { x: 0, y: 0 };
    this.zoom = this.fitZoom;
    this.layOut();
  }

  /** Redraws at the present centre and zoom. */
  layOut() {
    const { centre, zoom, size, drawing } = this;
    const width = size.x / zoom, height = size.y / zoom;
    drawing.setAttribute("viewBox", `${centre.x - width / 2} ${centre.y - height / 2} ${width} ${height}`);
    this.laidOut = { ...centre };
    this.slide.style.transform = "";
    this.viewport.classList.toggle("zoomed", zoom > this.fitZoom * 1.01);
    this.sizeMarks();
    this.drawRuler();
    this.point(null);
    this.onLayout();
  }

  /** Markers keep their size at any zoom, and those that have room appear. */
  sizeMarks() {
    const { zoom, drawing } = this, markerSize = Math.min(1, Math.max(0.8, 0.6 + 0.5 * zoom));
    drawing.style.setProperty("--pin", String(markerSize / zoom));
    for (const pin of drawing.querySelectorAll("[data-zooms]")) {
      const [from, until] = (pin.getAttribute("data-zooms") ?? "").split(" ").map((at) => Number(at) * markerSize);
      const display = from <= zoom && (until === 0 || zoom < until) ? "inline" : "none";
      if (pin.getAttribute("display") !== display) pin.setAttribute("display", display);
    }
    for (const path of drawing.querySelectorAll("[data-widths]")) {
      const [natural, widest] = (path.getAttribute("data-widths") ?? "").split(" ").map(Number);
      const width = String(Math.min(widest, natural * Math.max(0.65, zoom)));
      if (path.getAttribute("stroke-width") !== width) path.setAttribute("stroke-width", width);
    }
  }

  drawRuler() {
    const pixels = this.zoom * this.frame.scale, most = Math.min(150, this.size.x / 4) / pixels;
    const power = 10 ** Math.floor(Math.log10(most));
    const length = power * ([5, 2].find((factor) => factor * power <= most) ?? 1);
    const ruler = byId("ruler");
    ruler.style.width = `${length * pixels}px`;
    if (!this.frame.metres) ruler.textContent = figure(length);
    else ruler.textContent = length >= 1000 ? `${figure(length / 1000)} km` : `${figure(length)} m`;
  }

  /**
   * Moves the drawing by so many pixels, but never out of sight.
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    const { centre, laidOut, zoom, frame } = this;
    centre.x = Math.max(-frame.width / 2, Math.min(frame.width / 2, centre.x - right / zoom));
    centre.y = Math.max(-frame.height / 2, Math.min(frame.height / 2, centre.y - down / zoom));
    const shift = { x: Math.round((laidOut.x - centre.x) * zoom), y: Math.round((laidOut.y - centre.y) * zoom) };
    this.slide.style.transform = `translate(${shift.x}px, ${shift.y}px)`;
    this.point(null);
  }

  /**
   * @param {number} factor
   * @param {Point} about The place in the window that stays still.
   */
  zoomBy(factor, about = { x: this.size.x / 2, y: this.size.y / 2 }) {
    const before = this.zoom;
    this.zoom = Math.max(this.fitZoom * 0.6, Math.min(this.frame.most_zoom, before * factor));
    const growth = 1 - this.zoom / before;
    this.pan((about.x - this.size.x / 2) * growth, (about.y - this.size.y / 2) * growth);
    this.layOut();
  }

  /**
   * Returns where a place of the mission is in the window or, given laidOut, on the slide.
   * @param {Point} place
   * @returns {Point}
   */
  toWindow(place, centre = this.centre) {
    const { frame, zoom, size } = this;
    return {
      x: ((place.x - frame.x) * frame.scale - centre.x) * zoom + size.x / 2,
      y: ((frame.y - place.y) * frame.scale - centre.y) * zoom + size.y / 2,
    };
  }

  /**
   * @param {Point} pixel In the window.
   * @returns {Point} On the mission's plane.
   */
  toMission(pixel) {
    const { frame, zoom, size, centre } = this;
    return {
      x: frame.x + ((pixel.x - size.x / 2) / zoom + centre.x) / frame.scale,
      y: frame.y - ((pixel.y - size.y / 2) / zoom + centre.y) / frame.scale,
    };
  }

  /**
   * Puts an element of the slide over a place of the mission.
   * @param {HTMLElement} element
   * @param {Point} place
   */
  place(element, place) {
    const at = this.toWindow(place, this.laidOut);
    element.style.left = `${at.x}px`;
    element.style.top = `${at.y}px`;
  }

  /**
   * Pans to a place of the mission if it is out of sight.
   * @param {Point} place
   */
  reveal(place) {
    const at = this.toWindow(place), { x: width, y: height } = this.size;
    if (at.x < 0 || at.y < 0 || at.x > width || at.y > height) this.pan(width / 2 - at.x, height / 2 - at.y);
  }

  /**
   * @param {MouseEvent} event
   * @returns {Point} In the window.
   */
  pixelOf(event) {
    const bounds = this.viewport.getBoundingClientRect();
    return { x: event.clientX - bounds.left, y: event.clientY - bounds.top };
  }

  /**
   * Returns the site nearest to a place in the window, if one is within reach pixels.
   * @param {Point} pixel
   */
  siteAt(pixel, reach = 14) {
    const place = this.toMission(pixel);
    let nearest = null, least = (reach / this.zoom / this.frame.scale) ** 2;
    for (const site of this.sites.values()) {
      const distance = (site.x - place.x) ** 2 + (site.y - place.y) ** 2;
      if (distance < least) [nearest, least] = [site, distance];
    }
    return nearest;
  }

  /**
   * Rings a site and tells of its stops, or of none.
   * @param {Site | null} site
   */
  point(site) {
    const halo = byId("halo"), tip = byId("tip");
    if (!site && halo.hidden) return;
    halo.hidden = tip.hidden = !site;
    this.viewport.classList.toggle("pointing", Boolean(site && this.onPick));
    if (!site) return;
    const stops = [...document.querySelectorAll(`tr[data-site="${CSS.escape(site.id)}"]`)];
    const lines = stops.slice(0, 8).map((row) => row.getAttribute("data-tip"));
    tip.textContent = [site.id, ...lines, this.advice(site)].filter(Boolean).join("\n");
    this.place(halo, site);
    const at = this.toWindow(site), below = at.y + 20;
    tip.style.left = `${Math.max(6, Math.min(this.size.x - tip.offsetWidth - 6, at.x - tip.offsetWidth / 2))}px`;
    tip.style.top = `${below + tip.offsetHeight < this.size.y ? below : at.y - 20 - tip.offsetHeight}px`;
  }

  listenToPointer() {
    const { viewport, pointers } = this, clickSlack = 5;
    viewport.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      viewport.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, this.pixelOf(event));
      this.travelled = pointers.size > 1 ? Infinity : 0;
    });
    viewport.addEventListener("pointermove", (event) => {
      const now = this.pixelOf(event), last = pointers.get(event.pointerId);
      if (!last) return this.point(this.siteAt(now));
      const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
      pointers.set(event.pointerId, now);
      this.travelled += Math.hypot(now.x - last.x, now.y - last.y);
      viewport.classList.toggle("moving", this.travelled > clickSlack);
      if (!other) return this.pan(now.x - last.x, now.y - last.y);
      const spread = Math.hypot(now.x - other.x, now.y - other.y) / Math.hypot(last.x - other.x, last.y - other.y);
      this.pan((now.x - last.x) / 2, (now.y - last.y) / 2);
      if (spread > 0 && spread < Infinity) this.zoomBy(spread, { x: (now.x + other.x) / 2, y: (now.y + other.y) / 2 });
    });
    viewport.addEventListener("pointerup", (event) => {
      viewport.classList.remove("moving");
      if (!pointers.delete(event.pointerId) || this.travelled > clickSlack) return;
      const site = this.siteAt(this.pixelOf(event), event.pointerType === "touch" ? 22 : 14);
      if (site) this.onPick?.(site);
      this.point(site);
    });
    viewport.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
    viewport.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.point(null));
    viewport.addEventListener("dblclick", (event) => this.onPick || this.zoomBy(2, this.pixelOf(event)));
    // A plain scroll is left to the page. A touchpad's pinch arrives with ctrlKey set.
    viewport.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 100), this.pixelOf(event));
    }, { passive: false });
  }

  listenToControls() {
    const step = 60, factor = 1.6;
    /** @type {Record<string, () => void>} */
    const keys = {
      ArrowLeft: () => this.pan(step, 0), ArrowRight: () => this.pan(-step, 0),
      ArrowUp: () => this.pan(0, step), ArrowDown: () => this.pan(0, -step),
      "+": () => this.zoomBy(factor), "=": () => this.zoomBy(factor), "-": () => this.zoomBy(1 / factor),
      0: () => this.fit(), Escape: () => this.point(null),
    };
    this.viewport.addEventListener("keydown", (event) => {
      if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      keys[event.key]();
    });
    byId("zoom-in").addEventListener("click", keys["+"]);
    byId("zoom-out").addEventListener("click", keys["-"]);
    byId("zoom-fit").addEventListener("click", keys[0]);
    byId("surfaces").addEventListener("change", (event) => showOnly("surface", /** @type {HTMLInputElement} */ (event.target).value));
    byId("field").addEventListener("change", () => this.showField());
  }

  showField() {
    showOnly("field", /** @type {HTMLSelectElement} */ (byId("field")).value);
  }

  listenToWindow() {
    new ResizeObserver(() => this.printing || this.resize()).observe(this.viewport);
    // No script runs once a page is laid out for paper, so the map is fitted to the size that page.css gives it there.
    addEventListener("beforeprint", () => {
      this.printing = true;
      this.resize({ x: 680, y: 450 });
      this.fit();
    });
    addEventListener("afterprint", () => {
      this.printing = false;
      this.resize();
    });
  }
}

const chart = new Chart();
