// Charts get a fixed size, because a browser does not redraw them for the printed page.
document.querySelectorAll("figure").forEach((element, index) => {
  const { data, layout } = figures[index];
  const alone = element.parentElement.children.length === 1;
  for (const axis of Object.keys(layout).filter((key) => /^[xy]axis/.test(key)).map((key) => layout[key])) {
    axis.title.font.size = 11;
    axis.tickfont.size = 10;
  }
  layout.legend.font.size = 10;
  const height = layout.grid ? 60 + 240 * layout.grid.rows : layout.annotations ? 400 : alone ? 220 : 270;
  Plotly.newPlot(element, data, { ...layout, width: alone ? 680 : 340, height }, { staticPlot: true });
});
