// The player's elements. Text from a film only ever goes into `textContent`.

import { element } from "balancing/figures/browser/dom.js";

export const SPEEDS = [0.25, 0.5, 1, 2, 4];

const icon = (path) => `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${path}"/></svg>`;
const speeds = SPEEDS.map(
  (x) => `<option value="${x}"${x === 1 ? " selected" : ""}>${x}×</option>`,
);
const MARKUP = `
  <div class="toolbar">
    <button data-part="play" title="Play or pause (Space, after a click on the picture)">
      ${icon("M3 1.5v13L14 8z")}${icon("M3 2h4v12H3zM9 2h4v12H9z")}<span>Play</span>
    </button>
    <button data-part="back" aria-label="Step back" title="Step back (← or Page Up)">
      ${icon("M3 3h2v10H3zM13 3v10L5.5 8z")}
    </button>
    <button data-part="forward" aria-label="Step forward" title="Step forward (→ or Page Down)">
      ${icon("M11 3h2v10h-2zM3 3v10l7.5-5z")}
    </button>
    <select data-part="speed" aria-label="Speed" title="Speed (+ and −)">${speeds.join("")}</select>
    <div data-part="scenes" role="group" aria-label="Picture"></div>
    <button data-part="figures" aria-pressed="false" title="The picture as numbers">Table</button>
    <button data-part="gif" title="Save this picture as an animation for slides">Save GIF</button>
  </div>
  <div class="screen">
    <canvas data-part="canvas" role="img"></canvas>
    <p data-part="notice" hidden></p>
    <div data-part="tables" role="group" aria-label="The picture as numbers" tabindex="0" hidden></div>
  </div>
  <input data-part="scrubber" type="range" min="0" max="1" step="any" value="0" aria-label="Time">
  <details data-part="caption"><summary data-part="lead"></summary><p data-part="detail"></p></details>
  <p data-part="spoken" role="status"></p>`;

/** Put a player's elements into `parent`, and give them by name. */
export function buildControls(parent) {
  const root = element("div", { className: "player", tabIndex: -1, innerHTML: MARKUP });
  parent.append(root);
  const parts = [...root.querySelectorAll("[data-part]")].map((part) => [part.dataset.part, part]);
  return { root, ...Object.fromEntries(parts) };
}

/** The nodes for pairs of a text and its colour, as `color_runs` in captions.py gives them. */
export const coloredText = (runs) =>
  runs.map(([text, color]) => (color ? element("b", { style: `color: ${color}` }, text) : text));

export function tableOf({ title, head, rows }) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((text) => element(tag, {}, text)));
  return element(
    "table",
    {},
    element("caption", {}, title),
    element("thead", {}, row("th", head)),
    element("tbody", {}, ...rows.map((cells) => row("td", cells))),
  );
}
