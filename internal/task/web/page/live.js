
// The live page. It follows the report's map.js, which defines chart, byId and figure, and setting.js.

/**
 * @typedef {{energy_budget?: number, sample_mass?: number, max_payload?: number | null, start?: string | Point}} Change
 * @typedef {{max_samples?: number | null, min_spacing?: number, precision?: number | null}} SurveyChange
 * @typedef {{name: string, start: string, mass: number, sample_mass: number, energy_budget: number,
 *   reserve: number, max_payload: number | null, energy_unit: Unit, mass_unit: Unit, pile?: boolean}} Robot
 * @typedef {{robots: Robot[], sites: (Site & {sample: boolean, must_sample?: boolean})[], free_start: boolean, max_samples: number | null,
 *   min_spacing: number, prior_typical_error: number, error_unit?: string, error_base?: number}} Mission
 * @typedef {{robot: string, trip?: number, stops: {load: number, samples: number}[]}} Route
 * @typedef {{status: string, stopped?: string, limited_by?: string, routes: Route[]}} Plan
 * @typedef {{id: number, done: boolean, plan: Plan, html: Record<string, string>}} Update
 * @typedef {{status: string, reason: string, hint?: string}} Failure
 */

/** @type {Mission} */
const mission = JSON.parse(byId("mission-data").textContent ?? "");
const sampled = new Set(mission.sites.filter((site) => site.sample).map((site) => site.id));
const requiredInFile = mission.sites.filter((site) => site.must_sample).map((site) => site.id);

/** @param {string} id */
const input = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** How the mission differs from its file, and what the page shows of it. */
const state = {
  /** @type {Change[]} */
  changes: mission.robots.map(() => ({})),
  /** @type {SurveyChange} */
  survey: {},
  /** @type {Set<string>} */
  off: new Set(),
  required: new Set(requiredInFile),
  /** The robot that the controls are set to. */
  robot: 0,
  /** The plan on show, unless the mission has changed since. @type {Update | null} */
  shown: null,
  /** The parts of the page as they were last written. @type {Record<string, string>} */
  html: {},
  /** The heaviest load of each robot in any plan so far, which sets the range of its payload. */
  heaviest: mission.robots.map(() => 0),
  /** The most samples of any plan so far, which sets the range of their limit. */
  mostSamples: 0,
};

/** @type {Failure} */
const unanswered = { status: "error", reason: "lipp does not answer", hint: "start lipp serve again, and reload this page" };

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
      ...state.survey, off: [...state.off], must_sample: [...state.required], baselines: input("baselines").checked, html: true,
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
      showFailure(unanswered);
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
  chart.showField();
  chart.sizeMarks();
  chart.point(null);
  state.shown = current ? update : null;
  const { routes } = update.plan;
  for (const route of routes) {
    const robot = mission.robots.findIndex(({ name }) => name === route.robot);
    state.heaviest[robot] = route.stops.reduce((most, stop) => Math.max(most, stop.load), state.heaviest[robot]);
  }
  state.mostSamples = Math.max(state.mostSamples, routes.flatMap((route) => route.stops).reduce((sum, stop) => sum + stop.samples, 0));
  listRoutes(routes.filter(({ robot }) => !mission.robots.some(({ name, pile }) => pile && name === robot)));
  byId("trouble").hidden = true;
  document.body.classList.remove("stale");
  if (!update.done) showStatus("Improving…", true);
  else if (update.plan.status === "optimal") showStatus("Proven optimal", false);
  else showStatus(update.plan.stopped === "time" ? "Best plan found within the time limit" : "Best plan found", false);
  showControls();
}

/**
 * Offers each route for export. An option's value is the query that asks for it.
 * @param {Route[]} routes
 */
function listRoutes(routes) {
  const list = /** @type {HTMLSelectElement} */ (byId("route")), chosen = list.value;
  const options = [new Option("All routes", ""), ...routes.map(({ robot, trip }) =>
    new Option(trip ? `${robot}, trip ${trip}` : robot, String(new URLSearchParams({ robot, trip: String(trip ?? 0) }))))];
  // Writing the list anew would close it under the pointer.
  if (String(options.map((option) => option.value)) === String([...list.options].map((option) => option.value))) return;
  list.replaceChildren(...options);
  list.selectedIndex = Math.max(0, options.findIndex((option) => option.value === chosen));
}

/** @param {Failure} failure */
function explain(failure) {
  return [failure.reason, failure.hint ?? ""].filter(Boolean).map((text) => `${text[0].toUpperCase()}${text.slice(1)}.`).join(" ");
}

/** @param {Failure} failure */
function showFailure(failure) {
  const title = failure.status === "infeasible" ? "No plan exists with these settings" : "No plan";
  byId("trouble").textContent = `${title}\n${explain(failure)}`;
  byId("trouble").hidden = false;
  document.body.classList.add("stale");
  state.shown = null;
  showStatus("No plan", false);
  showControls();
}

const chosenRobot = () => mission.robots[state.robot];

/**
 * @param {"max_samples" | "min_spacing" | "precision"} key
 * @param {number | null} own
 */
function ofSurvey(key, own) {
  return {
    key, section: "survey-settings",
    get: () => (key in state.survey ? state.survey[key] ?? null : own),
    /** @param {number | null} value */
    set(value) {
      Object.assign(state.survey, { [key]: value });
      planner.replan();
    },
  };
}

/** @param {"energy_budget" | "sample_mass" | "max_payload"} key */
function ofRobot(key) {
  return {
    key, section: "robot-settings",
    get: () => ({ ...chosenRobot(), ...state.changes[state.robot] })[key],
    /** @param {number | null} value */
    set(value) {
      Object.assign(state.changes[state.robot], { [key]: value });
      planner.replan();
    },
  };
}

const settings = [
  new Setting({
    ...ofSurvey("max_samples", mission.max_samples), id: "samples", label: "Most samples", optional: true, whole: true,
    unit: () => ({ name: "", size: 1 }), most: () => 2 * Math.max(5, mission.max_samples ?? state.mostSamples),
  }),
  new Setting({
    ...ofSurvey("precision", null), id: "precision", label: "Wanted error", optional: true,
    unit: () => ({ name: mission.error_base ? "factor" : mission.error_unit ?? "", size: 1, base: mission.error_base }),
    least: () => mission.prior_typical_error / 50, most: () => mission.prior_typical_error,
  }),
  new Setting({
    ...ofSurvey("min_spacing", mission.min_spacing), id: "spacing", label: "Least spacing",
    unit: () => ({ name: chart.frame.metres ? "m" : "", size: 1 }), most: () => Math.max(chart.frame.width, chart.frame.height) / chart.frame.scale / 4,
  }),
  new Setting({
    ...ofRobot("energy_budget"), id: "budget", label: "Energy budget",
    unit: () => chosenRobot().energy_unit, least: () => chosenRobot().reserve, most: () => 3 * chosenRobot().energy_budget,
  }),
  new Setting({
    ...ofRobot("sample_mass"), id: "mass", label: "Sample mass", unit: () => chosenRobot().mass_unit,
    // Where samples weigh next to nothing, the slider reaches a mass that matters.
    most: ({ mass, sample_mass: sample } = chosenRobot()) => (sample > mass / 500 ? 4 * sample : mass / 4),
  }),
  new Setting({
    ...ofRobot("max_payload"), id: "payload", label: "Payload limit", optional: true, unit: () => chosenRobot().mass_unit,
    most: () => 1.5 * Math.max(chosenRobot().max_payload ?? 0, state.heaviest[state.robot], chosenRobot().sample_mass),
  }),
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
  state.required.delete(id);
  showSites();
  planner.replan();
}

/** @param {string} id */
function requireSite(id) {
  if (!state.required.delete(id)) state.required.add(id);
  state.off.delete(id);
  showSites();
  planner.replan();
}

/** Lists the sites that are off or must be sampled, each as a button that undoes it. */
function showSites() {
  /**
   * @param {string} text
   * @param {string} title
   * @param {() => void} undo
   */
  const chip = (text, title, undo) => {
    const item = document.createElement("li"), button = item.appendChild(document.createElement("button"));
    button.textContent = text;
    button.title = button.ariaLabel = title;
    button.addEventListener("click", () => {
      undo();
      byId("site").focus();
    });
    return item;
  };
  byId("off").replaceChildren(...[...state.off].map((id) => chip(`× ${id}`, `Switch ${id} on again`, () => switchSite(id))));
  byId("required").replaceChildren(...[...state.required].map((id) => chip(`◎ ${id}`, `Leave ${id} to the planner`, () => requireSite(id))));
}

function showControls() {
  for (const setting of settings) {
    setting.show();
    if (state.shown) setting.markBinding(state.shown.plan.limited_by);
  }
  const id = input("site").value;
  input("switch-site").disabled = input("require-site").disabled = !sampled.has(id);
  input("require-site").textContent = state.required.has(id) ? "May skip" : "Must sample";
  input("switch-site").textContent = state.off.has(id) ? "Switch on" : "Switch off";
  input("start-here").disabled = !chart.sites.has(id);
  input("reset").disabled = state.off.size === 0 && [state.survey, ...state.changes].every((change) => Object.keys(change).length === 0) &&
    state.required.size === requiredInFile.length && requiredInFile.every((id) => state.required.has(id));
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
  byId("require-site").addEventListener("click", () => requireSite(box.value));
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
  note.classList.remove("refused");
  /** @param {Failure} failure */
  const refuse = (failure) => {
    note.textContent = `No file was written.\n${explain(failure)}`;
    note.classList.add("refused");
    note.scrollIntoView({ block: "nearest" });
  };
  try {
    const query = new URLSearchParams(input("route").value);
    query.set("autopilot", input("autopilot").value);
    query.set("in_turn", String(input("in-turn").checked));
    if (input("altitude").value) query.set("altitude", String(input("altitude").valueAsNumber));
    const response = await fetch(`/api/plans/${state.shown.id}/${format}?${query}`);
    if (!response.ok) return refuse(await response.json());
    const link = document.createElement("a");
    link.download = decodeURIComponent(response.headers.get("Content-Disposition")?.split("''")[1] ?? format);
    link.href = URL.createObjectURL(await response.blob());
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    const warning = response.headers.get("Lipp-Warning");
    note.textContent = `Downloaded ${link.download}.${warning ? ` Note: ${decodeURIComponent(warning)}.` : ""}`;
  } catch {
    refuse(unanswered);
  }
}

const planner = new Planner();
listenToHandle();
listenToSites();
showSites();
byId("robot").addEventListener("change", (event) => {
  state.robot = /** @type {HTMLSelectElement} */ (event.target).selectedIndex;
  showControls();
});
byId("reset").addEventListener("click", () => {
  state.changes = mission.robots.map(() => ({}));
  state.survey = {};
  state.off.clear();
  state.required = new Set(requiredInFile);
  showSites();
  planner.replan();
  byId("samples").focus();
});
byId("baselines").addEventListener("change", () => planner.replan());
byId("stop").addEventListener("click", () => planner.stop());
for (const button of byId("downloads").querySelectorAll("button")) {
  button.addEventListener("click", () => download(button.dataset.format ?? ""));
}
planner.replan();
