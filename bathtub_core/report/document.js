// Charts get a fixed size, because a browser does not redraw them for the printed page.
document.querySelectorAll("figure").forEach((element, index) => {
  const { data, layout } = figures[index];
  const alone = element.parentElement.children.length === 1;
  for (const axis of [layout.xaxis, layout.yaxis]) {
    axis.title.font.size = 11;
    axis.tickfont.size = 10;
  }
  layout.legend.font.size = 10;
  Plotly.newPlot(element, data, { ...layout, width: alone ? 680 : 340, height: alone ? 220 : 270 }, { staticPlot: true });
});
