
// The live page. It follows the report's map.js, which defines chart, byId and figure.

/**
 * @typedef {{energy_budget?: number, sample_mass?: number, max_payload?: number | null, start?: string | Point}} Change
 * @typedef {{name: string, start: string, mass: number, sample_mass: number, energy_budget: number,
 *   reserve: number, max_payload: number | null, watt_hour?: number}} Robot
 * @typedef {{robots: Robot[], sites: (Site & {sample: boolean})[], free_start: boolean}} Mission
 * @typedef {{status: string, stopped?: string, routes: {stops: {load: number}[]}[]}} Plan
 * @typedef {{id: number, done: boolean, plan: Plan, html: Record<string, string>}} Update
 * @typedef {{status: string, reason: string, hint?: string}} Failure
 */

/** @type {Mission} */
const mission = JSON.parse(byId("mission-data").textContent ?? "");
const sampled = new Set(mission.sites.filter((site) => site.sample).map((site) => site.id));

/** @param {string} id */
const input = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** How the mission differs from its file, and what the page shows of it. */
const state = {
  /** @type {Change[]} */
  changes: mission.robots.map(() => ({})),
  /** @type {Set<string>} */
  off: new Set(),
  /** The robot that the controls are set to. */
  robot: 0,
  /** The plan on show, unless the mission has changed since. @type {Update | null} */
  shown: null,
  /** The parts of the page as they were last written. @type {Record<string, string>} */
  html: {},
  /** The heaviest load of each robot in any plan so far, which sets the range of its payload. */
  heaviest: mission.robots.map(() => 0),
};

/** Asks the server for plans. Each request cancels the one before. */
class Planner {
  /** @type {AbortController | null} */
  running = null;
  /** While this timer runs, the last request has had no answer, and a new change waits. */
  timer = 0;
  waiting = false;

  /** A drag makes changes faster than plans come back. Were each sent at once, none would ever be drawn. */
  replan() {
    state.shown = null;
    document.body.classList.add("busy");
    showControls();
    if (this.timer) this.waiting = true;
    else void this.send();
  }

  answered() {
    clearTimeout(this.timer);
    this.timer = 0;
    if (this.waiting) void this.send();
  }

  async send() {
    const patience = 400;
    this.running?.abort();
    const request = (this.running = new AbortController());
    this.waiting = false;
    this.timer = window.setTimeout(() => this.answered(), patience);
    showStatus("Planning…", true);
    const body = JSON.stringify({
      robots: Object.fromEntries(mission.robots.map((robot, i) => [robot.name, state.changes[i]])),
      off: [...state.off], baselines: input("baselines").checked, html: true,
    });
    try {
      const response = await fetch("/api/plans", { method: "POST", headers: { "Content-Type": "application/json" }, body, signal: request.signal });
      for await (const line of lines(response)) {
        if (request.signal.aborted) return;
        /** @type {Update | Failure} */
        const message = JSON.parse(line);
        if ("plan" in message) showPlan(message, !this.waiting);
        else showFailure(message);
        this.answered();
      }
    } catch {
      if (request.signal.aborted) return;
      showFailure({ status: "error", reason: "lipp does not answer", hint: "start lipp serve again, and reload this page" });
      this.answered();
    }
  }

  /** Ends the search, and keeps the plan on show. */
  stop() {
    if (!state.shown || state.shown.done) return;
    this.running?.abort();
    state.shown.done = true;
    showStatus("Stopped; this is the best plan so far", false);
  }
}

/**
 * Yields each line of a response as it arrives.
 * @param {Response} response
 */
async function* lines(response) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
    const whole = (rest + part.value).split("\n");
    rest = whole.pop() ?? "";
    yield* whole;
  }
}

/**
 * @param {string} text
 * @param {boolean} busy
 */
function showStatus(text, busy) {
  if (byId("status").textContent !== text) byId("status").textContent = text;
  document.body.classList.toggle("busy", busy);
  byId("stop").hidden = !busy || !state.shown;
}

/**
 * @param {Update} update
 * @param {boolean} current Whether it is for the mission as the controls have it now.
 */
function showPlan(update, current) {
  // The server wrote these parts, with every name escaped.
  const places = { surface: ".drawing .after", lines: ".drawing .routes", summary: "#summary", legend: "#legend", routes: "#routes", comparison: "#comparison" };
  for (const [part, selector] of Object.entries(places)) {
    const element = document.querySelector(selector);
    if (element && update.html[part] !== state.html[part]) element.innerHTML = update.html[part];
  }
  state.html = update.html;
  chart.sizeMarks();
  chart.point(null);
  state.shown = current ? update : null;
  update.plan.routes.forEach((route, i) => {
    state.heaviest[i] = route.stops.reduce((most, stop) => Math.max(most, stop.load), state.heaviest[i]);
  });
  byId("trouble").hidden = true;
  document.body.classList.remove("stale");
  if (!update.done) showStatus("Improving…", true);
  else if (update.plan.status === "optimal") showStatus("Proven optimal", false);
  else showStatus(update.plan.stopped === "time" ? "Best plan found within the time limit" : "Best plan found", false);
  showControls();
}

/** @param {Failure} failure */
function showFailure(failure) {
  /** @param {string} text */
  const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;
  const title = failure.status === "infeasible" ? "No plan exists with these settings" : "No plan";
  byId("trouble").textContent = `${title}\n${[failure.reason, failure.hint ?? ""].filter(Boolean).map(sentence).join(" ")}`;
  byId("trouble").hidden = false;
  document.body.classList.add("stale");
  state.shown = null;
  showStatus("No plan", false);
  showControls();
}

/** A slider with a box for an exact number. Its values are in the mission's plain numbers. */
class Setting {
  /**
   * @param {string} id
   * @param {"energy_budget" | "sample_mass" | "max_payload"} key
   * @param {(robot: Robot) => number} usualMost The end of the slider, unless a larger value is typed.
   */
  constructor(id, key, usualMost) {
    this.key = key;
    this.usualMost = usualMost;
    this.slider = input(id);
    this.box = input(`${id}-number`);
    this.unitLabel = byId(`${id}-unit`);
    this.slider.addEventListener("input", () => {
      const lifted = key === "max_payload" && this.slider.value === this.slider.max;
      this.set(lifted ? null : this.slider.valueAsNumber);
    });
    this.box.addEventListener("change", () => {
      if (this.box.value !== "" && this.box.validity.valid) this.set(this.box.valueAsNumber);
      else if (key === "max_payload" && this.box.validity.valid) this.set(null);
      this.show(true);
    });
    this.slider.addEventListener("blur", () => this.show());
  }

  get unit() {
    const { watt_hour: size } = mission.robots[state.robot];
    if (!size) return { name: "", size: 1 };
    return this.key === "energy_budget" ? { name: "Wh", size } : { name: "kg", size: 1 };
  }

  /** @param {number | null} shown In the unit on show. */
  set(shown) {
    Object.assign(state.changes[state.robot], { [this.key]: shown === null ? null : shown * this.unit.size });
    planner.replan();
  }

  /** A control that is in use is left alone, unless it has just been typed in. */
  show(typed = false) {
    const robot = mission.robots[state.robot], { name, size } = this.unit, { slider, box } = this;
    const value = { ...robot, ...state.changes[state.robot] }[this.key];
    const text = value === null ? "" : String(Number((value / size).toPrecision(6)));
    this.unitLabel.textContent = name;
    slider.setAttribute("aria-valuetext", value === null ? "no limit" : `${text} ${name}`);
    if (typed || document.activeElement !== box) box.value = text;
    if (document.activeElement === slider) return;
    const most = Math.max(this.usualMost(robot), (value ?? 0) * (this.key === "max_payload" ? 1.1 : 1)) / size || 1;
    const power = 10 ** Math.floor(Math.log10(most / 60));
    const step = power * ([5, 2].find((factor) => factor * power <= most / 60) ?? 1);
    /** @param {number} at */
    const onStep = (at) => String(Number((Math.ceil(at / step - 1e-9) * step).toPrecision(12)));
    slider.step = onStep(step);
    slider.min = onStep(this.key === "energy_budget" ? robot.reserve / size : 0);
    slider.max = onStep(most);
    slider.value = value === null ? slider.max : text;
  }
}

const settings = [
  new Setting("budget", "energy_budget", (robot) => 3 * robot.energy_budget),
  // Where samples weigh next to nothing, the slider reaches a mass that matters.
  new Setting("mass", "sample_mass", (robot) => (robot.sample_mass > robot.mass / 500 ? 4 * robot.sample_mass : robot.mass / 4)),
  new Setting("payload", "max_payload", (robot) => 1.5 * Math.max(robot.max_payload ?? 0, state.heaviest[state.robot], robot.sample_mass)),
];

/** @returns {Point} Where the chosen robot starts. */
function startPlace() {
  const start = state.changes[state.robot].start ?? mission.robots[state.robot].start;
  return typeof start === "string" ? chart.sites.get(start) ?? chart.frame : start;
}

/** @param {string | Point} start */
function moveStart(start) {
  if (start === (state.changes[state.robot].start ?? mission.robots[state.robot].start)) return;
  state.changes[state.robot].start = start;
  planner.replan();
}

/** @param {string} id */
function switchSite(id) {
  if (!sampled.has(id)) return;
  if (!state.off.delete(id)) state.off.add(id);
  showOff();
  planner.replan();
}

function showOff() {
  byId("off").replaceChildren(...[...state.off].map((id) => {
    const item = document.createElement("li"), button = item.appendChild(document.createElement("button"));
    button.textContent = `× ${id}`;
    button.title = button.ariaLabel = `Switch ${id} on again`;
    button.addEventListener("click", () => {
      switchSite(id);
      byId("site").focus();
    });
    return item;
  }));
}

function showControls() {
  for (const setting of settings) setting.show();
  const id = input("site").value;
  input("switch-site").disabled = !sampled.has(id);
  input("switch-site").textContent = state.off.has(id) ? "Switch on" : "Switch off";
  input("start-here").disabled = !chart.sites.has(id);
  input("reset").disabled = state.off.size === 0 && state.changes.every((change) => Object.keys(change).length === 0);
  for (const button of byId("downloads").querySelectorAll("button")) {
    button.disabled = !state.shown || button.hasAttribute("data-unavailable");
  }
  byId("handle").ariaLabel = `Start of ${mission.robots[state.robot].name}. The arrow keys move it.`;
  chart.place(byId("handle"), startPlace());
}

/**
 * Returns the nearest site that lies about in a direction from the start.
 * @param {Point} way Of length 1, on the mission's plane.
 */
function siteToward(way) {
  const from = startPlace();
  let nearest = null, least = Infinity;
  for (const site of chart.sites.values()) {
    const dx = site.x - from.x, dy = site.y - from.y;
    const ahead = dx * way.x + dy * way.y, cost = ahead + 2 * Math.abs(dx * way.y - dy * way.x);
    if (ahead > 0 && cost < least) [nearest, least] = [site, cost];
  }
  return nearest;
}

function listenToHandle() {
  const handle = chart.slide.appendChild(byId("handle"));
  /** Where the handle was gripped, from its centre. @type {Point | null} */
  let grip = null;
  let dragged = false;
  chart.onLayout = () => chart.place(handle, startPlace());
  handle.addEventListener("pointerdown", (event) => {
    event.stopPropagation();
    handle.setPointerCapture(event.pointerId);
    const pointer = chart.pixelOf(event), centre = chart.toWindow(startPlace());
    [grip, dragged] = [{ x: pointer.x - centre.x, y: pointer.y - centre.y }, false];
  });
  handle.addEventListener("pointermove", (event) => {
    if (!grip) return;
    event.stopPropagation();
    const pointer = chart.pixelOf(event), centre = chart.toWindow(startPlace());
    const at = { x: Math.max(0, Math.min(chart.size.x, pointer.x - grip.x)), y: Math.max(0, Math.min(chart.size.y, pointer.y - grip.y)) };
    dragged ||= Math.hypot(at.x - centre.x, at.y - centre.y) > 3;
    if (dragged) moveStart(chart.siteAt(at, mission.free_start ? 8 : Infinity)?.id ?? chart.toMission(at));
  });
  // The handle covers the sites near it, so a click on it goes to them.
  handle.addEventListener("pointerup", (event) => {
    const site = grip && !dragged && chart.siteAt(chart.pixelOf(event));
    if (site) switchSite(site.id);
  });
  handle.addEventListener("lostpointercapture", () => (grip = null));
  /** @type {Record<string, Point>} */
  const ways = { ArrowLeft: { x: -1, y: 0 }, ArrowRight: { x: 1, y: 0 }, ArrowUp: { x: 0, y: 1 }, ArrowDown: { x: 0, y: -1 } };
  handle.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(ways, event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    const way = ways[event.key], from = startPlace(), step = 16 / chart.zoom / chart.frame.scale;
    const to = mission.free_start && !event.shiftKey ? { x: from.x + way.x * step, y: from.y + way.y * step } : siteToward(way)?.id;
    if (to !== undefined) moveStart(to);
    chart.reveal(startPlace());
  });
  handle.addEventListener("focus", () => chart.reveal(startPlace()));
}

function listenToSites() {
  const box = input("site"), mostSuggestions = 200;
  const suggest = () => {
    const ids = [...chart.sites.keys()].filter((id) => id.toLowerCase().includes(box.value.toLowerCase()));
    byId("site-ids").replaceChildren(...ids.slice(0, mostSuggestions).map((id) => new Option(id, id)));
  };
  suggest();
  box.addEventListener("input", () => {
    const site = chart.sites.get(box.value) ?? null;
    if (chart.sites.size > mostSuggestions) suggest();
    if (site) chart.reveal(site);
    chart.point(site);
    showControls();
  });
  byId("switch-site").addEventListener("click", () => switchSite(box.value));
  byId("start-here").addEventListener("click", () => moveStart(box.value));
  chart.onPick = (site) => switchSite(site.id);
  chart.advice = (site) => (sampled.has(site.id) ? `Click to switch ${state.off.has(site.id) ? "on" : "off"}` : "Not for sampling");
}

/**
 * Saves the plan on show. The search stops first, so that all files are of the same plan.
 * @param {string} format
 */
async function download(format) {
  if (!state.shown) return;
  planner.stop();
  const note = byId("download-note");
  try {
    const response = await fetch(`/api/plans/${state.shown.id}/${format}`);
    if (!response.ok) throw new Error((await response.json()).reason);
    const link = document.createElement("a");
    link.download = decodeURIComponent(response.headers.get("Content-Disposition")?.split("''")[1] ?? format);
    link.href = URL.createObjectURL(await response.blob());
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    const warning = response.headers.get("Lipp-Warning");
    note.textContent = `Downloaded ${link.download}.${warning ? ` Note: ${decodeURIComponent(warning)}.` : ""}`;
  } catch (error) {
    note.textContent = `Cannot download: ${error instanceof Error ? error.message : error}.`;
  }
}

const planner = new Planner();
listenToHandle();
listenToSites();
byId("robot").addEventListener("change", (event) => {
  state.robot = /** @type {HTMLSelectElement} */ (event.target).selectedIndex;
  showControls();
});
byId("reset").addEventListener("click", () => {
  state.changes = mission.robots.map(() => ({}));
  state.off.clear();
  showOff();
  planner.replan();
  byId("budget").focus();
});
byId("baselines").addEventListener("change", () => planner.replan());
byId("stop").addEventListener("click", () => planner.stop());
for (const button of byId("downloads").querySelectorAll("button")) {
  button.addEventListener("click", () => download(button.dataset.format ?? ""));
}
planner.replan();
