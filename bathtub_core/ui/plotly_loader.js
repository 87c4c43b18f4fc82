// Fetches Plotly for the live charts, once it succeeds. The address is relative to the app, whatever path a proxy gives it.
// Streamlit sets window.Plotly too, so keep our own and put theirs back.
function loadPlotly(address) {
  window.bathtubPlotly ??= new Promise((resolve, reject) => {
    const [theirs, script] = [window.Plotly, document.createElement("script")];
    script.onload = () => {
      if (window.Plotly === theirs) return script.onerror();
      resolve(window.Plotly);
      if (theirs) window.Plotly = theirs;
    };
    script.onerror = () => reject((window.bathtubPlotly = null));
    script.src = new URL(address, location.origin + location.pathname.replace(/(\/(data|diagnose|fit|decide|learn))?\/?$/, "/"));
    document.head.append(script);
  });
  return window.bathtubPlotly;
}
