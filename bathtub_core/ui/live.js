// The browser's half of live.py. Streamlit calls the default export again with every answer from Python.

const NARROW = 520;
const GAP = 76;
const LOST_AFTER_MS = 3000;

// Panels keep the same gaps in pixels at any size, and stand in one column on a phone.
function fittedTo({ width, height: room }, layout) {
  const isNarrow = width < NARROW;
  const [rows, columns] = isNarrow ? [layout.annotations.length, 1] : [layout.grid.rows, layout.grid.columns];
  const margin = isNarrow && layout.showlegend ? { ...layout.margin, t: 110 } : layout.margin;
  const filling = room < 0.75 * layout.height ? layout.height : Math.round(Math.min(room, 1.6 * layout.height));
  const height = isNarrow ? margin.t + 270 * rows : filling;
  const gap = (pixels, count, length) => (count * pixels) / (length + pixels);
  const [xgap, ygap] = [gap(GAP, columns, width - margin.l - margin.r), gap(GAP, rows, height - margin.t - margin.b)];
  return { ...layout, width, height, margin, grid: { ...layout.grid, rows, columns, xgap, ygap } };
}

class Stage {
  constructor(parent) {
    this.sentence = element("p", { className: "answer" });
    this.complaint = element("p", { className: "complaint", role: "alert" });
    this.controls = element("div");
    this.facts = element("dl");
    this.plots = [element("div", { className: "main-plot", role: "figure", ariaLabel: "Charts that follow the sliders" }), element("div", { className: "side-plot" })];
    const copy = element("button", { type: "button", onclick: () => this.copyLink(copy) }, "Copy link to this view");
    this.copy = copy;
    const knobs = element("div", { className: "knobs" }, this.controls, this.complaint);
    const details = element("div", { className: "details" }, this.facts, copy);
    this.note = element("p", { className: "small" });
    this.side = element("div", { className: "side", hidden: true }, this.plots[1], this.note);
    parent.append(element("div", { className: "live" }, this.sentence, knobs, this.plots[0], details, this.side));
    this.sliders = new Map();
    this.unanswered = {};
    this.sent = this.released = this.answered = Date.now(); // later than any move of a stage that came before
    const observer = new ResizeObserver(() => this.refit());
    for (const watched of [this.plots[0], parent.closest(".block-container")]) if (watched) observer.observe(watched);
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

  send(move) {
    this.sentAt = performance.now();
    this.setStateValue("move", { ...move, values: { ...this.unanswered }, number: ++this.sent });
  }

  // Asks for a slider's snapshots, with one request on the way at a time.
  prepare(slider) {
    this.active = this.dragged ?? slider;
    const isBusy = this.answered < this.sent && performance.now() - this.sentAt < LOST_AFTER_MS;
    if (!this.active || this.active.isReady || isBusy) return;
    const positions = this.active.missing();
    this.send({ slider: this.active.name, stops: positions.map((position) => this.active.stops[position]) });
    this.asked = { slider: this.active, positions, number: this.sent };
  }

  drag(slider) {
    this.dragged = slider;
    this.follow(slider);
    setTimeout(() => this.dragged && this.prepare(slider)); // a key press has been released by then
  }

  follow(slider) {
    const snapshot = slider.nearestSnapshot();
    if (!snapshot || !this.isPainted) return;
    this.write(snapshot);
    this.plots.forEach((plot, figure) => {
      const lines = snapshot.lines.filter((line) => line.figure === figure);
      moveLines(this.Plotly, plot, lines.map(({ index, x, y }) => ({ index, x: x(), y: y() })));
    });
  }

  // Streamlit may skip a move, so each repeats all the values that are not yet answered.
  release(values) {
    this.dragged = this.asked = null;
    for (const slider of this.sliders.values()) if (!(slider.name in values)) slider.snapshots.clear();
    Object.assign(this.unanswered, values);
    this.send({});
    this.released = this.sent;
  }

  receive(data) {
    this.answered = Math.max(this.answered, data.answers ?? 0);
    if (this.answered >= this.released) this.unanswered = {};
    if (data.figures) this.takeScene(data);
    else if (data.scene !== this.scene) this.release({});
    else if (data.answers === this.asked?.number) this.takeSnapshots(data);
    this.prepare(this.active);
  }

  takeScene(data) {
    if (data.scene === this.scene && data.answers === this.sceneAnswers) return;
    [this.scene, this.sceneAnswers] = [data.scene, data.answers];
    const hasMovedOn = this.dragged || this.answered < this.released;
    if (hasMovedOn && this.active?.isReady) return; // its own release will bring a newer scene
    ({ figures: this.figures, plotly: this.url, config: this.config, meanings: this.meanings } = structuredClone(data));
    this.write(data);
    this.complaint.textContent = data.complaint;
    this.copy.hidden = !data.linked;
    this.side.hidden = data.figures.length < 2;
    this.note.textContent = data.figures[1]?.layout.meta?.note ?? "";
    this.active = this.asked = null;
    for (const slider of this.sliders.values()) slider.snapshots.clear();
    if (!hasMovedOn) this.placeSliders(data.sliders);
    this.paint();
  }

  takeSnapshots({ snapshots, arrays }) {
    const { slider, positions } = this.asked;
    const unpackedOnce = arrays.map((text) => {
      let points;
      return () => (points ??= unpacked(text));
    });
    snapshots.forEach((snapshot, i) => {
      const lines = snapshot.lines.map(([figure, index, x, y]) => ({ figure, index, x: unpackedOnce[x], y: unpackedOnce[y] }));
      slider.snapshots.set(positions[i], { ...snapshot, lines });
    });
    this.asked = null;
    if (this.dragged) this.follow(this.dragged);
  }

  write({ sentence, facts }) {
    this.sentence.textContent = sentence;
    const term = (name) => (this.meanings[name] ? element("abbr", { title: this.meanings[name] }, name) : name);
    const rows = Object.entries(facts).map(([name, value]) => [element("dt", {}, term(name)), element("dd", {}, value)]);
    this.facts.replaceChildren(...rows.flat());
  }

  placeSliders(specs) {
    if (specs.map((spec) => spec.name).join() !== [...this.sliders.keys()].join()) {
      this.sliders = new Map(specs.map((spec) => [spec.name, new Slider(spec, this)]));
      this.controls.replaceChildren(...[...this.sliders.values()].map((slider) => slider.row));
    }
    specs.forEach((spec) => this.sliders.get(spec.name).reset(spec));
  }

  // The main chart fills what the window has left under it.
  get room() {
    const plot = this.plots[0];
    let top = plot.getBoundingClientRect().top;
    for (let around = plot; around; around = around.parentElement) top += around.scrollTop;
    return { width: plot.clientWidth, height: Math.round(innerHeight - top - 4) };
  }

  refit() {
    const [now, before] = [this.room, this.painted];
    if (before && !this.dragged && (now.width !== before.width || Math.abs(now.height - before.height) > 8)) this.paint();
  }

  async paint() {
    this.isPainted = false;
    this.Plotly = await loadPlotly(this.url);
    const figures = this.figures;
    this.painted = this.room;
    for (const [i, { data, layout }] of figures.entries()) {
      if (i > 0) await new Promise((shown) => setTimeout(shown, 30)); // let the main chart appear first
      if (figures !== this.figures) return;
      const plot = this.plots[i];
      const font = { family: getComputedStyle(plot).fontFamily };
      const fitted = i ? { ...layout, width: plot.clientWidth } : fittedTo(this.painted, layout);
      await this.Plotly.react(plot, data.map((trace) => ({ ...trace })), structuredClone({ ...fitted, font }), this.config);
      plot.removeAllListeners("plotly_click");
      const [x, y] = layout.meta?.click ?? [];
      plot.on("plotly_click", ({ points: [point] }) => {
        if (point.data.type === "heatmap") this.release({ [x]: rounded(point.x, 3), [y]: rounded(point.y, 3) });
      });
    }
    this.isPainted = figures === this.figures;
    if (this.dragged) this.follow(this.dragged);
  }
}

export default function ({ data, parentElement, setStateValue }) {
  parentElement.stage ??= new Stage(parentElement);
  parentElement.stage.setStateValue = setStateValue;
  parentElement.stage.receive(data);
}
