// Where the panels of a chart stand. They keep the same gaps in pixels at any size.
const NARROW = 520;
const [GAP, SMALL_GAP] = [76, 50];
const LARGE_SHARE = 0.66;
const LETTER = 6; // the width of one in a title

// Each panel's left, right, top and bottom as shares of the whole, or nothing if it is hidden.
function cells(count, large, isNarrow, isPresenting) {
  const order = [...new Set([...large, ...Array(count).keys()])];
  const shown = isPresenting ? order.slice(0, large.length || 2) : order;
  const columns = isNarrow ? 1 : Math.min(shown.length, 2);
  const rows = Math.ceil(shown.length / columns);
  const hasLarge = large.length && !isNarrow && !isPresenting;
  return Array.from({ length: count }, (_, panel) => {
    const place = shown.indexOf(panel);
    const [column, row] = [place % columns, Math.floor(place / columns)];
    if (place < 0) return null;
    if (!hasLarge) return [column / columns, (column + 1) / columns, row / rows, (row + 1) / rows];
    return place ? [LARGE_SHARE, 1, (place - 1) / (count - 1), place / (count - 1)] : [0, LARGE_SHARE, 0, 1];
  });
}

function arranged({ data, layout: given }, { width, height: room }, { large, isPresenting }) {
  const [{ grid, ...layout }, isNarrow] = [structuredClone(given), width < NARROW];
  const filling = room < 0.7 * layout.height ? layout.height : Math.round(Math.min(room, (isPresenting ? 3 : 1.9) * layout.height));
  if (!grid) return { data, layout: { ...layout, width, height: isNarrow ? layout.height + 60 : filling } };
  const names = layout.meta?.panels ?? [];
  const chosen = large.map((name) => names.indexOf(name)).filter((panel) => panel >= 0);
  const places = cells(layout.annotations.length, chosen, isNarrow, isPresenting);
  const margin = isNarrow && layout.showlegend ? { ...layout.margin, t: isPresenting ? 170 : 110 } : layout.margin;
  const height = isNarrow ? margin.t + 270 * places.filter(Boolean).length : filling;
  const span = (from, to, gap, length) => [from * (length + gap), to * (length + gap) - gap].map((pixel) => Math.min(pixel / length, 1));
  places.forEach((place, panel) => {
    const [x, y] = ["x", "y"].map((letter) => layout[`${letter}axis${panel ? panel + 1 : ""}`]);
    const [left, right, top, bottom] = place ?? [0, 1, 0, 1];
    const [isSmall, zoom] = [left === LARGE_SHARE, isPresenting ? 1.6 : 1];
    Object.assign(x, { anchor: `y${panel ? panel + 1 : ""}`, domain: span(left, right, zoom * GAP, width - margin.l - margin.r) });
    Object.assign(y, { anchor: `x${panel ? panel + 1 : ""}`, domain: span(1 - bottom, 1 - top, isSmall ? SMALL_GAP : zoom * GAP, height - margin.t - margin.b) });
    if (!place) x.domain = y.domain = [0, 0.001]; // or it would take the pointer from those that are shown
    x.visible = y.visible = layout.annotations[panel].visible = Boolean(place);
    const [title, across] = [layout.annotations[panel], (x.domain[1] - x.domain[0]) * (width - margin.l - margin.r)];
    if (isSmall) x.title.text = y.title.text = "";
    if (isSmall || across < zoom * LETTER * title.text.length) title.text = title.text.split(":")[0];
  });
  const isShown = (trace) => Boolean(places[(trace.xaxis.slice(1) || 1) - 1]);
  const unlisted = new Set(data.filter((trace) => trace.showlegend).map((trace) => trace.name));
  const placed = (trace) => ({ ...trace, visible: isShown(trace), showlegend: isShown(trace) && unlisted.delete(trace.name) });
  return { data: data.map(placed), layout: { ...layout, width, height, margin } };
}
