// The browser's half of live.py. Streamlit calls the default export again with every answer from Python.

const LOST_AFTER_MS = 3000;
const FRAME_MS = 25; // of the sliders' travel

class Stage {
  constructor(parent) {
    this.sentence = element("p", { className: "answer" });
    this.caveat = element("p", { className: "caveat" });
    this.complaint = element("p", { className: "complaint", role: "alert" });
    this.controls = element("div");
    this.facts = element("dl");
    this.panels = element("div", { className: "panels", role: "group", ariaLabel: "The large chart" });
    this.plots = [element("div", { className: "main-plot", role: "figure", ariaLabel: "Charts that follow the sliders" }), element("div", { className: "side-plot" })];
    this.copy = element("button", { type: "button", className: "copy", onclick: () => this.copyLink(this.copy) }, "Copy link to this view");
    this.travel = element("button", { type: "button", onclick: () => this.send({ travel: true }) }, "Move to the best fit");
    const knobs = element("div", { className: "knobs" }, this.controls, this.complaint);
    const details = element("div", { className: "details" }, this.facts, this.travel, this.panels, this.copy);
    this.note = element("p", { className: "small" });
    this.side = element("div", { className: "side", hidden: true }, this.plots[1], this.note);
    const words = element("div", { className: "words" }, this.sentence, this.caveat);
    parent.append(element("div", { className: "live" }, words, knobs, this.plots[0], details, this.side));
    this.sliders = new Map();
    this.unanswered = {};
    this.failedLoads = 0;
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
    const number = this.sent;
    const isIdle = () => !document.querySelector('[data-test-script-state="running"]');
    setTimeout(() => number === this.sent && this.answered < number && isIdle() && window.bathtubWake?.(), LOST_AFTER_MS);
  }

  // Asks for a slider's snapshots, with one request on the way at a time.
  prepare(slider) {
    this.active = this.dragged ?? slider;
    const isBusy = this.answered < this.sent && performance.now() - this.sentAt < LOST_AFTER_MS;
    if (!this.active || this.active.isReady || isBusy) return;
    const positions = this.active.missing();
    const stops = positions.map((position) => this.active.stops[position]);
    this.send({ slider: this.active.name, stops, isFirst: !this.active.snapshots.size });
    this.asked = { slider: this.active, positions, number: this.sent };
  }

  drag(slider) {
    this.dragged = slider;
    this.sentence.style.minHeight = `${this.sentence.offsetHeight}px`; // a shorter one must not move the slider away
    this.follow(slider.nearestSnapshot());
    setTimeout(() => this.dragged && this.prepare(slider)); // a key press has been released by then
  }

  follow(snapshot) {
    if (!snapshot || !this.isPainted) return;
    this.write(snapshot);
    this.plots.forEach((plot, figure) => {
      const lines = snapshot.lines.filter((line) => line.figure === figure && this.figures[figure]?.data[line.index]);
      moveLines(this.Plotly, plot, lines.map(({ index, x, y }) => ({ index, x: x(), y: y() })));
    });
  }

  // Streamlit may skip a move, so each repeats all the values that are not yet answered.
  release(values, more = {}) {
    this.dragged = this.asked = null;
    for (const slider of this.sliders.values()) if (!(slider.name in values)) slider.snapshots.clear();
    Object.assign(this.unanswered, values);
    this.send(more);
    this.released = this.sent;
  }

  receive(data) {
    this.answered = Math.max(this.answered, data.answers ?? 0);
    if (this.answered >= this.released) this.unanswered = {};
    if (data.figures) this.takeScene(data);
    else if (data.scene !== this.scene) this.release({});
    else if (data.way) this.play(data);
    else if (data.answers === this.asked?.number) this.takeSnapshots(data);
    this.prepare(this.active);
  }

  takeScene(data) {
    if (data.scene === this.scene && data.answers === this.sceneAnswers) return;
    [this.scene, this.sceneAnswers] = [data.scene, data.answers];
    const hasMovedOn = this.dragged || this.answered < this.released;
    if (hasMovedOn && this.active?.isReady) return; // its own release will bring a newer scene
    ({ figures: this.figures, plotly: this.address, config: this.config, meanings: this.meanings, view: this.view } = structuredClone(data));
    if (data.plotlyScript) this.address = URL.createObjectURL(new Blob([data.plotlyScript], { type: "text/javascript" }));
    this.write(data);
    this.sentence.style.minHeight = "";
    [this.complaint.textContent, this.caveat.textContent] = [data.complaint, data.caveat];
    [this.copy.hidden, this.travel.hidden, this.side.hidden] = [!data.linked, !data.canTravel, data.figures.length < 2];
    this.plots[0].hidden = !data.figures.length;
    this.note.textContent = data.figures[1]?.layout.meta?.note ?? "";
    this.active = this.asked = null;
    for (const slider of this.sliders.values()) slider.snapshots.clear();
    if (!hasMovedOn) this.placeSliders(data.sliders);
    this.offerPanels(data.figures[0]?.layout.meta?.panels ?? []);
    this.paint();
  }

  takeSnapshots(data) {
    const { slider, positions } = this.asked;
    unpackedSnapshots(data).forEach((snapshot, i) => slider.snapshots.set(positions[i], snapshot));
    this.asked = null;
    if (this.dragged) this.follow(this.dragged.nearestSnapshot());
  }

  // All the sliders travel at once. Any other move ends that.
  async play(data) {
    if (this.played === data.answers) return;
    this.played = data.answers;
    for (const [frame, snapshot] of unpackedSnapshots(data).entries()) {
      if (this.dragged || this.released > data.answers) return;
      for (const [name, values] of Object.entries(data.way)) this.sliders.get(name).moveTo(values[frame]);
      this.follow(snapshot);
      await new Promise((next) => setTimeout(next, FRAME_MS));
    }
    this.release(Object.fromEntries(Object.entries(data.way).map(([name, values]) => [name, values.at(-1)])));
  }

  write({ sentence, facts }) {
    this.sentence.textContent = sentence;
    const term = (name) => (this.meanings[name] ? element("abbr", { title: this.meanings[name] }, name) : name);
    const look = (name) => ({ className: name === "Log-likelihood" ? "likelihood" : "" });
    const rows = Object.entries(facts).map(([name, value]) => [element("dt", look(name), term(name)), element("dd", look(name), value)]);
    this.facts.replaceChildren(...rows.flat());
  }

  placeSliders(specs) {
    if (specs.map((spec) => spec.label).join() !== [...this.sliders.values()].map((slider) => slider.label).join()) {
      this.sliders = new Map(specs.map((spec) => [spec.name, new Slider(spec, this)]));
      this.controls.replaceChildren(...[...this.sliders.values()].map((slider) => slider.row));
    }
    specs.forEach((spec) => this.sliders.get(spec.name).reset(spec));
  }

  // A button for each panel. One is large, or up to two when presenting.
  offerPanels(names) {
    const chosen = () => this.view.large.slice(0, this.view.isPresenting ? 2 : 1);
    const choose = (name) => {
      const others = this.view.isPresenting ? chosen().filter((each) => each !== name) : [];
      this.release({}, { large: chosen().includes(name) && others.length ? others : [...others.slice(-1), name] });
    };
    const button = (name) => element("button", { type: "button", onclick: () => choose(name) }, name[0].toUpperCase() + name.slice(1));
    if (this.panels.children.length !== names.length) this.panels.replaceChildren(...names.map(button));
    names.forEach((name, i) => (this.panels.children[i].ariaPressed = chosen().includes(name)));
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

  // After two failed loads, the script comes with the next scene instead.
  async loaded() {
    try {
      return (this.Plotly = await loadPlotly(this.address));
    } catch {
      this.complaint.textContent = "The charts could not be loaded. Trying again…";
      const needsPlotly = ++this.failedLoads > 1;
      setTimeout(() => this.complaint.isConnected && this.release({}, { needsPlotly }), 1000 * this.failedLoads);
    }
  }

  async paint() {
    this.isPainted = false;
    if (!(await this.loaded())) return;
    const figures = this.figures;
    this.painted = this.room;
    for (const [i, figure] of figures.entries()) {
      if (i > 0) await new Promise((shown) => setTimeout(shown, 30)); // let the main chart appear first
      if (figures !== this.figures) return;
      const plot = this.plots[i];
      const font = { family: getComputedStyle(plot).fontFamily };
      const { data, layout } = i ? { ...figure, layout: { ...figure.layout, width: plot.clientWidth } } : arranged(figure, this.painted, this.view);
      await this.Plotly.react(plot, data.map((trace) => ({ ...trace })), structuredClone({ ...layout, font }), this.config);
      plot.removeAllListeners("plotly_click");
      const [x, y] = layout.meta?.click ?? [];
      plot.on("plotly_click", ({ points: [point] }) => {
        if (point.data.type === "heatmap") this.release({ [x]: rounded(point.x, 3), [y]: rounded(point.y, 3) });
      });
    }
    this.isPainted = figures === this.figures;
    if (this.dragged) this.follow(this.dragged.nearestSnapshot());
  }
}

export default function ({ data, parentElement, setStateValue }) {
  parentElement.stage ??= new Stage(parentElement);
  parentElement.stage.setStateValue = setStateValue;
  parentElement.stage.receive(data);
}
