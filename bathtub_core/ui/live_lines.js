// Moving the traces of a drawn chart.

function unpacked(text) {
  const binary = atob(text.slice(1));
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return Array.from(new (text[0] === "4" ? Float32Array : Float64Array)(bytes.buffer), (v) => (isNaN(v) ? null : v));
}

// Many lines share their points, so each array is unpacked once, and only if it is shown.
function unpackedSnapshots({ snapshots, arrays }) {
  const once = arrays.map((text) => {
    let points;
    return () => (points ??= unpacked(text));
  });
  const line = ([figure, index, x, y]) => ({ figure, index, x: once[x], y: once[y] });
  return snapshots.map((snapshot) => ({ ...snapshot, lines: snapshot.lines.map(line) }));
}

// Rewrites a trace's SVG, since even Plotly.animate goes through the whole figure again. It reads Plotly's private
// fields, and returns false, or throws, if they or the SVG are not as expected.
function rewritten(plot, { index, x, y }) {
  const full = plot._fullData[index];
  const [across, up] = [full.xaxis, full.yaxis].map((id) => plot._fullLayout[`${id[0]}axis${id.slice(1)}`]);
  const find = (shape) => [...plot.querySelectorAll(`.trace${full.uid} path.${shape}`)];
  const pixel = (axis, value) => (value === null ? NaN : Math.round(100 * Math.min(Math.max(axis.c2p(value), -1e6), 1e6)) / 100);
  const places = x.map((_, i) => [pixel(across, x[i]), pixel(up, y[i])]);
  const drawable = places.map((place) => place.every(Number.isFinite));
  if (full.mode === "markers") {
    const marks = find("point");
    const staysUnseen = !marks.length && !drawable.includes(true); // Plotly draws nothing for a mark without a place
    if (marks.length !== x.length && !staysUnseen) return false;
    marks.forEach((mark, i) => mark.setAttribute("transform", drawable[i] ? `translate(${places[i]})` : "scale(0)"));
  } else {
    const [pieces, fills] = [find("js-line"), find("js-fill")];
    if (full.mode !== "lines" || !pieces.length || !["none", "toself"].includes(full.fill)) return false;
    const path = places.map((place, i) => (drawable[i] ? (drawable[i - 1] ? "L" : "M") + place : "")).join("");
    pieces.forEach((piece, i) => piece.setAttribute("d", i ? "" : path));
    fills.forEach((fill) => fill.setAttribute("d", `${path}Z`));
  }
  for (const trace of [plot.data[index], full]) Object.assign(trace, { x, y });
  return true;
}

const areSame = (these, those) => these === those || (these.length === those.length && these.every((v, i) => v === those[i]));

// Whatever cannot be rewritten takes Plotly's public route, which is slower.
function moveLines(Plotly, plot, lines) {
  const left = lines.filter((line) => {
    if (plot.data[line.index].visible === false) return false;
    if (areSame(line.x, plot.data[line.index].x) && areSame(line.y, plot.data[line.index].y)) return false;
    try {
      return !rewritten(plot, line);
    } catch {
      return true;
    }
  });
  if (!left.length) return;
  // Without a redraw, Plotly empties any panel that has no animated trace, and it animates only scatter traces.
  const data = plot.data.map(() => ({}));
  for (const { index, x, y } of left) data[index] = { x, y };
  const comesOrGoes = left.some(({ index, x }) => !x.length || !plot.data[index].x.length);
  const redraw = comesOrGoes || plot.data.some(({ type = "scatter" }) => type !== "scatter");
  const instantly = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw } };
  Plotly.animate(plot, { data }, instantly).catch(() => {}); // a newer frame interrupts an older one
}
