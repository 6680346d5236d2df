
/**
 * @typedef {{name: string, size: number, base?: number}} Unit With a base, a value shows as that power of it.
 * @typedef {object} SettingOptions Its values are in the mission's plain numbers.
 * @property {string} id
 * @property {string} label
 * @property {string} section The id of the element that it goes in.
 * @property {string} key Its name in a plan's limited_by.
 * @property {() => number | null} get
 * @property {(value: number | null) => void} set
 * @property {() => Unit} unit
 * @property {() => number} most The end of the slider, unless a larger value is typed.
 * @property {() => number} [least]
 * @property {boolean} [optional] Whether the slider's right end, or an empty box, lifts the limit.
 * @property {boolean} [whole]
 */

/** A slider with a box for an exact number. */
class Setting {
  /** @param {SettingOptions} options */
  constructor(options) {
    const { id, optional } = (this.options = options);
    const pattern = /** @type {HTMLTemplateElement} */ (byId("setting")).content.children[0];
    this.row = byId(options.section).appendChild(/** @type {HTMLElement} */ (pattern.cloneNode(true)));
    const [label] = this.row.querySelectorAll("label"), [box, slider] = this.row.querySelectorAll("input");
    this.box = box;
    this.slider = slider;
    this.unitLabel = this.row.querySelectorAll("span")[0];
    label.textContent = box.ariaLabel = options.label;
    label.htmlFor = slider.id = id;
    Object.assign(box, { id: `${id}-number`, placeholder: optional ? "none" : "", step: options.whole ? "1" : "any", min: this.shown(0) });
    slider.addEventListener("input", () => options.set(optional && slider.value === slider.max ? null : this.plain(slider.valueAsNumber)));
    slider.addEventListener("blur", () => this.show());
    box.addEventListener("change", () => {
      if (box.validity.valid && box.value !== "") options.set(this.plain(box.valueAsNumber));
      else if (box.validity.valid && optional) options.set(null);
      this.show(true);
    });
  }

  /** @param {number} value */
  shown(value) {
    const { size, base } = this.options.unit();
    return base ? base ** value : value / size;
  }

  /** @param {number} shown */
  plain(shown) {
    const { size, base } = this.options.unit();
    return base ? Math.log(shown) / Math.log(base) : shown * size;
  }

  /** @param {string | undefined} key That of the limit which holds the plan back. */
  markBinding(key) {
    this.row.classList.toggle("binds", key === this.options.key);
  }

  /** A control that is in use is left alone, unless it has just been typed in. */
  show(typed = false) {
    const { options, slider, box } = this, value = options.get(), { name } = options.unit();
    const text = value === null ? "" : String(Number(this.shown(value).toPrecision(6)));
    this.unitLabel.textContent = name;
    slider.setAttribute("aria-valuetext", value === null ? "no limit" : `${text} ${name}`);
    if (typed || document.activeElement !== box) box.value = text;
    if (document.activeElement === slider) return;
    const most = this.shown(Math.max(options.most(), (value ?? 0) * (options.optional ? 1.1 : 1)) || 1);
    const finest = Math.max((most - this.shown(0)) / 60, options.whole ? 1 : 0), power = 10 ** Math.floor(Math.log10(finest));
    const step = power * ([5, 2].find((factor) => factor * power <= finest) ?? 1);
    /** @param {number} at */
    const onStep = (at) => String(Number((Math.ceil(at / step - 1e-9) * step).toPrecision(12)));
    slider.step = onStep(step);
    slider.min = onStep(this.shown(options.least?.() ?? 0));
    slider.max = onStep(most);
    slider.value = value === null ? slider.max : text;
  }
}
