// One slider with its box, and the snapshots that have come for its stops.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const rounded = (value, digits) => Number(value.toPrecision(digits));

function shown(value) {
  const short = rounded(value, 6);
  return short !== 0 && (Math.abs(short) < 1e-4 || Math.abs(short) >= 1e7) ? short.toExponential() : String(short);
}

const least = (items, size) => items.reduce((best, item) => (size(item) < size(best) ? item : best), items[0]);

class Slider {
  constructor({ name, label, blank, stops }, stage) {
    const id = `slider-${name}`;
    [this.name, this.label] = [name, label];
    this.range = element("input", { type: "range", id, min: 0, step: 1, hidden: !stops.length });
    this.box = element("input", { type: "text", inputMode: "decimal", placeholder: blank, ariaLabel: `${label}, exact value` });
    if (!stops.length) [this.box.id, this.range.id] = [id, ""]; // a box alone
    this.row = element("div", { className: "slider" }, element("label", { htmlFor: id }, label), this.box, this.range);
    this.snapshots = new Map();
    const release = () => {
      this.display(this.stops[this.position]);
      stage.release({ [name]: this.stops[this.position] });
    };
    this.range.onpointermove = this.range.onpointerdown = this.range.onfocus = () => stage.prepare(this);
    this.range.onpointerleave = () => stage.dragged || stage.prepare(null);
    this.range.oninput = () => stage.drag(this);
    this.range.onchange = release;
    // A drag that ends where it began fires no change.
    this.range.onpointerup = this.range.onblur = () => setTimeout(() => stage.dragged === this && release());
    this.box.oninput = () => (this.typing = true);
    this.box.onchange = () => {
      this.typing = false;
      stage.release({ [name]: this.box.value });
    };
  }

  get position() {
    return this.range.valueAsNumber;
  }

  get isReady() {
    return this.snapshots.size === this.stops.length;
  }

  // The hand's own position first, and then from coarse to fine, so that a part of the sweep is of use.
  missing() {
    const coarseness = (position) => (position === this.position ? 1024 : position & -position || 512);
    const positions = [...this.stops.keys()].filter((position) => !this.snapshots.has(position));
    return positions.sort((a, b) => coarseness(b) - coarseness(a));
  }

  // The box shows the snapshot's own value, so that it always agrees with the curves.
  nearestSnapshot() {
    const position = least([...this.snapshots.keys()], (each) => Math.abs(each - this.position)) ?? this.position;
    this.display(this.stops[position]);
    return this.snapshots.get(position);
  }

  display(value) {
    this.box.value = this.range.ariaValueText = value === null ? "" : shown(value);
  }

  moveTo(value) {
    this.range.value = least([...this.stops.keys()], (position) => Math.abs(this.stops[position] - value)) ?? 0;
    if (!this.typing) this.display(value);
  }

  reset({ stops, start }) {
    this.stops = stops;
    this.range.max = stops.length - 1;
    this.moveTo(start);
  }
}
