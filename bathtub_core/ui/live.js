// The browser's half of live.py. It is served behind plotly_loader.js.
// Streamlit calls the default export again with every answer from Python.

const STEPS = 400;
const NARROW = 560;
const MOST_ON_THE_WAY = 5;
const PACE_MS = 20;
const LOST_AFTER_MS = 1500;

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

// Moves one plain line, or one marker, by rewriting its SVG. Even Plotly.animate goes through the whole figure again,
// which halves the rate of a drag. Returns false for anything else, and if Plotly's insides are not as expected.
function redrawn(plot, index, { x, y, mode, fill }) {
  const full = plot._fullData?.[index];
  const [across, up] = [full?.xaxis, full?.yaxis].map((id) => plot._fullLayout?.[`${id?.[0]}axis${id?.slice(1)}`]);
  const shapes = plot.querySelectorAll(`.trace${full?.uid} :is(path.js-line, path.point)`);
  const simple = mode === "lines" ? !fill : mode === "markers" && x.length === 1 && x[0] !== null && y[0] !== null;
  if (!simple || shapes.length !== 1 || !across?.c2p || !up?.c2p) return false;
  const at = (i) => `${across.c2p(x[i])},${up.c2p(y[i])}`;
  const drawable = (i) => i >= 0 && x[i] !== null && y[i] !== null;
  if (mode === "markers") shapes[0].setAttribute("transform", `translate(${at(0)})`);
  else shapes[0].setAttribute("d", x.map((_, i) => (drawable(i) ? (drawable(i - 1) ? "L" : "M") + at(i) : "")).join(""));
  for (const trace of [plot.data[index], full]) Object.assign(trace, { x, y });
  return true;
}

class Slider {
  constructor(spec, send) {
    const id = `slider-${spec.name}`;
    this.range = element("input", { type: "range", id, min: 0, step: 1 });
    this.box = element("input", { type: "text", inputMode: "decimal", ariaLabel: `${spec.label}, exact value` });
    this.row = element("div", { className: "slider" }, element("label", { htmlFor: id }, spec.label), this.box, this.range);
    const moved = (dragging) => () => {
      const value = this.valueAt(this.range.valueAsNumber);
      this.display(value);
      send({ [spec.name]: value }, dragging);
    };
    this.range.oninput = moved(true);
    this.range.onchange = moved(false);
    // A drag that ends where it began fires no change.
    this.range.onpointerup = this.range.onblur = () => send({}, false);
    this.box.oninput = () => (this.typing = true);
    this.box.onchange = () => {
      this.typing = false;
      send({ [spec.name]: this.box.value }, false);
    };
  }

  valueAt(position) {
    const { low, high, log, step } = this.spec;
    const share = position / this.range.max;
    const value = log ? low * (high / low) ** share : low + share * (high - low);
    const tidy = step ? rounded(Math.round(value / step) * step, 10) : rounded(value, 4);
    return Math.min(Math.max(tidy, low), high);
  }

  display(value) {
    this.box.value = this.range.ariaValueText = shown(value);
  }

  reset(spec) {
    const { low, high, log, step, start } = (this.spec = spec);
    this.range.max = step ? Math.min(Math.round((high - low) / step), STEPS) : STEPS;
    const share = log ? Math.log(start / low) / Math.log(high / low) : (start - low) / (high - low);
    // Several positions can round to one value: moving back to the first would trap the arrow keys.
    if (!this.placed || this.valueAt(this.range.valueAsNumber) !== start) {
      this.range.value = Math.round(Math.max(share, 0) * this.range.max);
    }
    this.placed = true;
    if (!this.typing) this.display(start);
  }
}

class Stage {
  constructor(parent) {
    this.sentence = element("p", { className: "answer" });
    this.complaint = element("p", { className: "complaint", role: "alert" });
    this.controls = element("div");
    this.facts = element("dl");
    this.plots = [element("div", { className: "main-plot" }), element("div", { className: "side-plot" })];
    const copy = element("button", { type: "button", onclick: () => this.copyLink(copy) }, "Copy link to this view");
    this.copy = copy;
    const knobs = element("div", { className: "knobs" }, this.controls, this.complaint);
    const details = element("div", { className: "details" }, this.facts, this.plots[1], copy);
    parent.append(element("div", { className: "live" }, this.sentence, knobs, this.plots[0], details));
    this.sliders = new Map();
    this.unanswered = {};
    this.sent = this.answered = Date.now(); // later than any move of a stage that came before
    this.sentAt = 0;
    new ResizeObserver(() => this.figures && this.width !== this.plots[0].clientWidth && this.paint()).observe(this.plots[0]);
  }

  async copyLink(button) {
    try {
      await navigator.clipboard.writeText(location.href);
      button.textContent = "Link copied";
      setTimeout(() => (button.textContent = "Copy link to this view"), 2000);
    } catch {
      prompt("Copy this link:", location.href); // the clipboard needs HTTPS or localhost
    }
  }

  // A few moves may be on their way, so that browser and server work at once. Later ones merge, so that the chart
  // never falls behind the hand. Streamlit may skip a move, so each repeats all that is not yet answered.
  send(values, dragging) {
    if (!dragging && !this.dragging && !Object.keys(values).length) return;
    this.dragging = dragging;
    Object.assign(this.unanswered, values);
    this.waiting = true;
    this.flush();
  }

  flush() {
    clearTimeout(this.timer);
    if (!this.waiting) return;
    const pause = this.sent - this.answered < MOST_ON_THE_WAY ? PACE_MS : LOST_AFTER_MS;
    const wait = this.sentAt + pause - performance.now();
    if (wait > 0) {
      this.timer = setTimeout(() => this.flush(), wait);
      return;
    }
    this.waiting = false;
    this.sentAt = performance.now();
    this.setStateValue("move", { values: { ...this.unanswered }, dragging: this.dragging, number: ++this.sent });
  }

  receive(data) {
    this.answered = Math.max(this.answered, data.answers ?? 0);
    const upToDate = this.answered >= this.sent && !this.waiting;
    if (upToDate) this.unanswered = {};
    this.flush();
    this.sentence.textContent = data.sentence;
    this.complaint.textContent = data.complaint;
    const facts = Object.entries(data.facts);
    this.facts.replaceChildren(...facts.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]));
    if (data.figures) {
      ({ figures: this.figures, plotly: this.url, config: this.config } = structuredClone(data));
      this.copy.hidden = !data.linked;
      if (!this.dragging && upToDate) this.placeSliders(data.sliders);
      this.paint();
    } else if (this.figures) {
      data.traces.forEach((traces, i) => this.move(this.plots[i], traces));
    }
  }

  placeSliders(specs) {
    if (specs.map((spec) => spec.name).join() !== [...this.sliders.keys()].join()) {
      this.sliders = new Map(specs.map((spec) => [spec.name, new Slider(spec, this.send.bind(this))]));
      this.controls.replaceChildren(...[...this.sliders.values()].map((slider) => slider.row));
    }
    specs.forEach((spec) => this.sliders.get(spec.name).reset(spec));
  }

  async paint() {
    this.width = this.plots[0].clientWidth;
    this.Plotly = await loadPlotly(this.url);
    const figures = this.figures;
    for (const [i, { data, layout }] of figures.entries()) {
      if (i > 0) await new Promise((shown) => setTimeout(shown, 30)); // let the main chart appear first
      if (figures !== this.figures) return;
      const plot = this.plots[i];
      const fitted = { ...layout, width: plot.clientWidth, font: { family: getComputedStyle(plot).fontFamily } };
      if (layout.grid && plot.clientWidth < NARROW) {
        const rows = 2 * layout.grid.rows;
        Object.assign(fitted, { grid: { ...layout.grid, rows, columns: 1 }, height: 240 * rows });
      } else if (i === 0) {
        fitted.height = Math.round(layout.height * Math.min(Math.max(innerHeight / 720, 1), 1.6));
      }
      await this.Plotly.react(plot, data, structuredClone(fitted), this.config);
      plot.removeAllListeners("plotly_click");
      const [x, y] = layout.meta?.click ?? [];
      plot.on("plotly_click", ({ points: [point] }) => {
        if (point.data.type === "heatmap") this.send({ [x]: rounded(point.x, 3), [y]: rounded(point.y, 3) }, false);
      });
    }
  }

  move(plot, traces) {
    if (!plot.data) return;
    if (traces.length !== plot.data.length) {
      this.Plotly.react(plot, traces.map((trace, i) => trace ?? plot.data[i]), plot.layout);
      return;
    }
    const left = [...traces.keys()].filter((i) => traces[i] && !redrawn(plot, i, traces[i]));
    if (!left.length) return;
    const frame = { data: left.map((i) => ({ x: traces[i].x, y: traces[i].y })), traces: left };
    const instantly = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
    this.Plotly.animate(plot, frame, instantly).catch(() => {}); // a newer frame interrupts an older one
  }
}

export default function ({ data, parentElement, setStateValue }) {
  parentElement.stage ??= new Stage(parentElement);
  parentElement.stage.setStateValue = setStateValue;
  parentElement.stage.receive(data);
}
