// Plotly, and what dresses a plot in the page's colours and type.

import { element } from "balancing/figures/browser/dom.js";

/** It is there once `plotlyLoaded` has resolved. */
export let Plotly;

// A classic script, since Chromium reuses the compiled code of one, but not of a module.
export const plotlyLoaded = new Promise((onload, onerror) => {
  const src = import.meta.resolve("plotly/plotly.min.js");
  document.head.append(element("script", { src, onload, onerror }));
}).then(() => {
  Plotly = window.Plotly;
});

// The type follows the element's font size, which grows for a presenter and in an enlarged chart.
export function plotlyTemplate(element) {
  const style = getComputedStyle(element);
  const color = style.getPropertyValue("--st-text-color");
  const background = style.getPropertyValue("--st-background-color");
  const size = Math.round(parseFloat(style.fontSize) * 0.82);
  const line = "rgba(132,140,153,0.6)";
  const axis = {
    automargin: true,
    autotickangles: [0],
    ticklabeloverflow: "allow",
    zeroline: false,
    gridcolor: "rgba(132,140,153,0.18)",
    linecolor: line,
    tickcolor: line,
    title: { standoff: 6, font: { size: size + 1 } },
  };
  return {
    data: { heatmap: [{ textfont: { color } }] },
    layout: {
      font: { color, family: style.fontFamily, size },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      hoverlabel: { bgcolor: background, bordercolor: line, font: { color, size } },
      xaxis: axis,
      yaxis: axis,
    },
  };
}

// Where tick labels would touch, show only every second, or third, and so on.
export function thinTicks(plot) {
  for (const axis of plot.querySelectorAll('[class$="axislayer-above"], .cbaxis')) {
    const labels = [...axis.querySelectorAll("text")];
    if (labels.some((label) => /rotate\(-?[1-9]/.test(label.getAttribute("transform")))) continue;
    for (const label of labels) label.parentNode.style.display = "";
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const touch = (a, b) =>
      a.width &&
      b.width &&
      a.left < b.right + 5 &&
      b.left < a.right + 5 &&
      a.top < b.bottom - 2 &&
      b.top < a.bottom - 2;
    let stride = 1;
    while (boxes.some((box, i) => i % stride === 0 && i && touch(box, boxes[i - stride]))) stride++;
    labels.forEach((label, i) => {
      if (i % stride) label.parentNode.style.display = "none";
    });
  }
}
