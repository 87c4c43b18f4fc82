// Keeps the analysis in this tab's own storage, and hands it to a server that has not seen it. See keeper.py.

const KEY = `bathtub ${location.pathname.replace(/\/(data|diagnose|fit|decide|learn)?\/?$/, "")}`;

function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY));
  } catch {
    return null;
  }
}

// Says why, if it cannot.
function keep({ visit, rows, choices, tooLarge, blocked }) {
  for (const each of [rows, null]) {
    try {
      if (each !== null) sessionStorage.setItem(`${KEY} rows`, each);
      sessionStorage.setItem(KEY, JSON.stringify({ visit, choices, isWhole: each !== null }));
      document.cookie = "bathtub_kept=1; path=/; SameSite=Strict";
      return each === null ? tooLarge : "";
    } catch {} // perhaps the choices alone will fit
  }
  return rows === "" ? "" : blocked;
}

// A server that was restarted, or has forgotten a sleeping tab, must run the page before anything on it works.
function wakeWhenBack(wake) {
  const isWatched = "bathtubWake" in window;
  window.bathtubWake = wake; // a live view also calls it when it gets no answer
  const app = document.querySelector("[data-test-connection-state]");
  if (isWatched || !app) return;
  const check = () => app.dataset.testConnectionState === "CONNECTED" && window.bathtubWake();
  new MutationObserver(check).observe(app, { attributeFilter: ["data-test-connection-state"] });
}

export default function ({ data, parentElement, setTriggerValue }) {
  const kept = stored();
  const isUnseen = Boolean(!data.isHeard && kept && kept.visit !== data.visit);
  if ("mustAnswer" in data) {
    wakeWhenBack(() => setTriggerValue("wake", Date.now()));
    document.body.classList.toggle("greeted", !isUnseen);
    if (isUnseen) document.body.classList.add("restoring");
    if (isUnseen) setTriggerValue("kept", { choices: kept.choices, rows: kept.isWhole ? sessionStorage.getItem(`${KEY} rows`) : null });
    else if (data.mustAnswer) setTriggerValue("kept", { choices: null });
  } else if (!isUnseen) {
    document.body.classList.remove("restoring");
    const problem = keep(data);
    const words = data.notice || problem;
    parentElement.notice ??= parentElement.appendChild(Object.assign(document.createElement("p"), { role: "status" }));
    Object.assign(parentElement.notice, { textContent: words, className: words ? "caveat" : "" });
  }
}
