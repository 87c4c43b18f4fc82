// Fetches Plotly for the live charts, once. Streamlit sets window.Plotly too, so keep our own and put theirs back.
function loadPlotly(url) {
  window.bathtubPlotly ??= new Promise((resolve, reject) => {
    const theirs = window.Plotly;
    const script = document.createElement("script");
    script.onload = () => {
      resolve(window.Plotly);
      if (theirs) window.Plotly = theirs;
    };
    script.onerror = reject;
    script.src = url;
    document.head.append(script);
  });
  return window.bathtubPlotly;
}
