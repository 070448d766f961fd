// The browser's history has a step for each page and each change of matrix, and none for a setting.
// Streamlit would add one for every change of the address. history.py is the server's side.

const OF_THE_MATRIX = ["matrix", "mend", "data", "kept"];
const STEP = "history-step";

// Until the visitor acts, the app only corrects the address at which they arrived. A step for
// that would take away Forward, or make Back return to the same page for ever.
let hasActed = false;

function isAnotherMatrix(one, other) {
  const differs = (name) => one.get(name) !== other.get(name);
  return one.has("matrix") && other.has("matrix") && OF_THE_MATRIX.some(differs);
}

const pushState = history.pushState.bind(history);
history.pushState = (state, title, address) => {
  const [from, to] = [new URL(location.href), new URL(address, location.href)];
  const isStep =
    to.pathname !== from.pathname ||
    (hasActed && isAnotherMatrix(from.searchParams, to.searchParams));
  if (isStep) pushState(state, title, address);
  else history.replaceState(state, title, address);
};

for (const type of ["pointerdown", "click", "keydown", "change", "drop"])
  addEventListener(type, () => (hasActed = true), { capture: true });

// Streamlit's own listener comes after this one, and sends the marked address to the server.
function markStep() {
  hasActed = false;
  const address = new URL(location.href);
  address.searchParams.set(STEP, Date.now());
  history.replaceState(history.state, "", address);
}

addEventListener("popstate", markStep);
