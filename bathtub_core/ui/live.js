// The browser's half of live.py. Streamlit calls the default export again with every answer from Python.

const STEPS = 400;
const NARROW = 560;
const LOST_AFTER_MS = 1500;

function loadPlotly(url) {
  // Streamlit sets window.Plotly too, so keep our own reference and put theirs back.
  window.bathtubPlotly ??= new Promise((resolve, reject) => {
    const theirs = window.Plotly;
    const onload = () => {
      resolve(window.Plotly);
      if (theirs) window.Plotly = theirs;
    };
    document.head.append(element("script", { src: url, onload, onerror: reject }));
  });
  return window.bathtubPlotly;
}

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
    const knobs = element("div", { className: "knobs" }, this.controls, this.complaint);
    const details = element("div", { className: "details" }, this.facts, this.plots[1], copy);
    parent.append(element("div", { className: "live" }, this.sentence, knobs, this.plots[0], details));
    this.sliders = new Map();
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

  // One move is on its way at a time. Later ones merge, so the chart never falls behind the hand.
  send(values, dragging) {
    if (!dragging && !this.dragging && !Object.keys(values).length) return;
    this.dragging = dragging;
    this.waiting = { values: { ...this.waiting?.values, ...values }, dragging };
    if (!this.sent) this.flush();
  }

  flush() {
    clearTimeout(this.timer);
    this.sent = null;
    if (!this.waiting) return;
    const move = (this.sent = { ...this.waiting, number: Math.random() });
    this.waiting = null;
    this.setStateValue("move", move);
    this.timer = setTimeout(() => this.flush(), LOST_AFTER_MS);
  }

  receive(data) {
    if (data.answers === this.sent?.number) this.flush();
    this.sentence.textContent = data.sentence;
    this.complaint.textContent = data.complaint;
    const facts = Object.entries(data.facts);
    this.facts.replaceChildren(...facts.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]));
    if (data.figures) {
      ({ figures: this.figures, plotly: this.url, config: this.config } = structuredClone(data));
      if (!this.dragging && !this.sent) this.placeSliders(data.sliders);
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
    for (const [i, { data, layout }] of this.figures.entries()) {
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

  // Animating with no duration changes the lines and nothing else, several times faster than drawing anew.
  move(plot, traces) {
    if (!plot.data) return;
    if (traces.length !== plot.data.length) {
      this.Plotly.react(plot, traces.map((trace, i) => trace ?? plot.data[i]), plot.layout);
      return;
    }
    const moving = [...traces.keys()].filter((i) => traces[i]);
    const frame = { data: moving.map((i) => ({ x: traces[i].x, y: traces[i].y })), traces: moving };
    const instantly = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
    this.Plotly.animate(plot, frame, instantly).catch(() => {}); // a newer frame interrupts an older one
  }
}

export default function ({ data, parentElement, setStateValue }) {
  parentElement.stage ??= new Stage(parentElement);
  parentElement.stage.setStateValue = setStateValue;
  parentElement.stage.receive(data);
}
