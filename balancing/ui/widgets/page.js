// What the whole page needs in the browser, once: enlarged charts.
// server.py puts this module into the head of the page.

import "balancing/ui/widgets/plotly.js";

const ENLARGE = ".enlarge";

// The page must come back even if a redraw takes the enlarged chart away.
const removals = new MutationObserver(hideTheRest);

function hideTheRest() {
  const app = document.querySelector('[data-testid="stApp"]');
  const isBehind = Boolean(app.querySelector("[data-enlarged]"));
  app.toggleAttribute("data-behind-chart", isBehind);
  if (isBehind) removals.observe(app, { childList: true, subtree: true });
  else removals.disconnect();
}

function setEnlarged(frame, on) {
  frame.toggleAttribute("data-enlarged", on);
  hideTheRest();
  const button = frame.querySelector(ENLARGE);
  button?.setAttribute("aria-pressed", on);
  button?.focus({ preventScroll: true });
}

function watchPage() {
  document.addEventListener("click", ({ target }) => {
    const frame = target.closest?.(ENLARGE)?.closest('[class*="st-key-chart-"]');
    if (frame) setEnlarged(frame, !frame.hasAttribute("data-enlarged"));
  });
  document.addEventListener("keydown", ({ key }) => {
    const frame = key === "Escape" && document.querySelector("[data-enlarged]");
    if (frame) setEnlarged(frame, false);
  });
}

watchPage();
