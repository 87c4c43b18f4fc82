// Keeps the analysis in this tab's own storage, and hands it to a server that has not seen it. See keeper.py.

const KEY = `bathtub ${location.pathname.replace(/\/(data|diagnose|fit|decide|learn)?\/?$/, "")}`;

function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY));
  } catch {
    return null;
  }
}

function keep({ visit, rows, choices }) {
  try {
    if (rows !== null) sessionStorage.setItem(`${KEY} rows`, rows);
    sessionStorage.setItem(KEY, JSON.stringify({ visit, choices, isWhole: rows !== null }));
    document.cookie = "bathtub_kept=1; path=/; SameSite=Strict";
    return rows !== null;
  } catch {
    return rows !== null && keep({ visit, rows: null, choices }) && false;
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  const kept = stored();
  const isUnseen = !data.isHeard && kept && kept.visit !== data.visit;
  let isKept = true;
  if (isUnseen) setTriggerValue("kept", { choices: kept.choices, rows: kept.isWhole ? sessionStorage.getItem(`${KEY} rows`) : null });
  else if (data.choices) isKept = keep(data);
  else setTriggerValue("kept", { choices: null });
  const words = data.notice || (isKept ? "" : data.warning);
  parentElement.notice ??= parentElement.appendChild(Object.assign(document.createElement("p"), { role: "status" }));
  Object.assign(parentElement.notice, { textContent: words, className: words ? "caveat" : "" });
}
