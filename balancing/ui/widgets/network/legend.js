// What the colours mean: under the picture, and on a saved copy of it.

import { element } from "balancing/figures/browser/dom.js";

const LISTED = 60;
const ROW = 22; // pixels

// The colour, name and number of each category that occurs in the scene.
function categories({ shades, colors, names }) {
  const present = [...new Set(shades)].sort((a, b) => a - b);
  const entries = present.map((shade) => ({ shade, color: colors[shade], name: names[shade] }));
  return [entries.slice(0, LISTED), Math.max(0, entries.length - LISTED)];
}

// The last colour of a scale is for nodes without a value.
const ramp = (coloring) => coloring.colors.slice(0, -1);

export function showLegend(box, coloring, viewer) {
  const title = element("b", {}, coloring.title);
  const swatch = (background, className = "") =>
    element("i", { className, style: `background: ${background}` });
  if (!coloring.names) {
    const bar = swatch(`linear-gradient(to right, ${ramp(coloring)})`, "ramp");
    box.replaceChildren(title, coloring.ends[0], bar, coloring.ends[1]);
    return;
  }
  const [entries, more] = categories(coloring);
  const buttons = entries.map(({ shade, color, name }, i) => {
    const button = element("button", { title: name, tabIndex: i ? -1 : 0 }, swatch(color), name);
    button.onpointerenter = button.onfocus = () => viewer.preview(shade);
    button.onpointerleave = button.onblur = () => viewer.preview(null);
    button.onclick = () => viewer.chooseShade(shade);
    button.onkeydown = ({ key }) => buttons[i + { ArrowRight: 1, ArrowLeft: -1 }[key]]?.focus();
    return button;
  });
  box.replaceChildren(title, ...buttons, more ? `and ${more.toLocaleString("en")} more` : "");
}

export const LEGEND_HEIGHT = 3 * ROW;

// Paints as much of the legend as fits in LEGEND_HEIGHT under the view.
export function paintLegend(context, view, { coloring, theme }) {
  context.fillStyle = theme.background;
  context.fillRect(0, view.height, view.width, LEGEND_HEIGHT);
  Object.assign(context, { font: `13px ${theme.font}`, textBaseline: "middle" });
  let [x, y] = [10, view.height + ROW / 2];
  const write = (text, colors = []) => {
    const step = colors.length > 1 ? 5 : 10;
    const width = colors.length * step + context.measureText(text).width + 18;
    if (x + width > view.width) [x, y] = [10, y + ROW];
    colors.forEach((color, i) => {
      context.fillStyle = color;
      context.fillRect(x + i * step, y - 5, step + 0.5, 10);
    });
    context.fillStyle = theme.text;
    context.fillText(text, x + colors.length * step + 5, y);
    x += width;
  };
  write(`${coloring.title}:`);
  if (coloring.names) for (const { color, name } of categories(coloring)[0]) write(name, [color]);
  else {
    write(coloring.ends[0]);
    write(coloring.ends[1], ramp(coloring));
  }
}
