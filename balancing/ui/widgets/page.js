// What the whole page needs in the browser, once: enlarged charts and a phone's menu.
// server.py puts this module into the head of the page.

import "balancing/ui/widgets/plotly.js";

const ENLARGE = ".enlarge";
const NARROW = "(max-width: 768px)"; // where the sidebar lies over the page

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

// Streamlit does this only for the phones that it knows by name.
function closeMenuOverPage() {
  const menu = document.querySelector('[data-testid="stSidebar"][data-collapsed="false"]');
  if (matchMedia(NARROW).matches)
    menu?.querySelector('[data-testid="stSidebarCollapseButton"] button')?.click();
}

// While a slider of that menu is dragged the rest of it steps aside, so that the pictures show.
function markDrag({ type, target }) {
  const slider = target.closest?.('[data-testid="stSidebar"] .slider');
  for (const marked of document.querySelectorAll("[data-dragged]")) delete marked.dataset.dragged;
  if (type === "input" && slider && target.type === "range" && matchMedia(NARROW).matches)
    slider.dataset.dragged = slider.closest("section").dataset.dragged = "";
}

function watchPage() {
  for (const type of ["input", "change", "pointerup", "pointercancel"])
    document.addEventListener(type, markDrag);
  document.addEventListener("click", ({ target }) => {
    if (target.closest?.('[data-testid="stSidebar"] a')) setTimeout(closeMenuOverPage);
  });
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
