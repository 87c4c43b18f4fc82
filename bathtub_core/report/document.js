const SHEET = 935; // pixels on the shorter of A4 and Letter: the main picture takes what the first page leaves
// Charts get a fixed size, because a browser does not redraw them for the printed page.
document.querySelectorAll("figure").forEach((element, index) => {
  const { data, layout } = figures[index];
  const alone = element.parentElement.children.length === 1;
  for (const axis of Object.keys(layout).filter((key) => /^[xy]axis/.test(key)).map((key) => layout[key])) {
    axis.title.font.size = 11;
    axis.tickfont.size = 10;
  }
  layout.legend.font.size = 10;
  for (const title of layout.grid ? layout.annotations : [layout.title]) title.font.size = 12;
  let height = layout.grid ? 90 + 210 * layout.grid.rows : layout.annotations ? 340 : alone ? 230 : 260;
  if (index === 0) height = Math.max(Math.min(SHEET - element.closest("section").offsetHeight, 420), height);
  Plotly.newPlot(element, data, { ...layout, width: alone ? 680 : 340, height }, { staticPlot: true });
});
