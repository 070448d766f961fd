// What the colours mean.

import { element } from "balancing/figures/browser/dom.js";

const LISTED = 60;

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
