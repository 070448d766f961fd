// Draws one Plotly figure and updates it in place. charts.py says what the data hold.

import { element } from "balancing/figures/browser/dom.js";
import { unpack } from "balancing/figures/browser/packing.js";
import { Plotly, plotlyLoaded, plotlyTemplate, thinTicks } from "balancing/ui/widgets/plotly.js";

const TOUCH = window.matchMedia("(pointer: coarse)").matches;
const SLACK = 5; // pixels by which the labels of another matrix may move the edges of its picture
let queue = plotlyLoaded;

// One chart at a time, with a pause after each, so that the page paints and answers in between.
function enqueue(plot) {
  queue = queue
    .then(async () => {
      const { given } = plot;
      await draw(plot);
      if (given === plot.given) {
        plot.setAttribute("aria-busy", given.live);
        plot.removeAttribute("data-outdated");
      }
      if (given.refine) queue.then(() => reportRoom(plot)); // once the other charts are drawn
    })
    .catch((error) => {
      plot.drawing = undefined;
      plot.textContent = "This chart could not be drawn. Reload the page.";
      reportError(error);
    });
}

// A picture of a matrix carries the names of its rows and columns once, not once a cell.
function withCellNames(trace) {
  const { rows, cols, hover } = trace.meta ?? {};
  if (trace.type !== "heatmap" || !rows) return trace;
  const hovertext = rows.map((row) => cols.map((col) => `${row}<br>${col}`));
  return { ...trace, hovertext, hovertemplate: hover };
}

function report(plot, event, value) {
  plot.send(event, { value, revision: plot.given.revision });
}

function listen(plot) {
  plot.on("plotly_afterplot", () => thinTicks(plot));
  plot.on("plotly_click", ({ points: [hit] }) => {
    if (!plot.given.pick || !hit) return;
    const { curveNumber: curve, pointNumber: point, x, y, customdata } = hit;
    report(plot, "pick", { curve, point, x, y, customdata: customdata ?? null });
  });
  plot.on("plotly_relayout", (change) => {
    if (plot.given.refine && Object.keys(change).some((name) => name.includes("axis.range[")))
      report(plot, "window", [...plot.layout.xaxis.range, ...plot.layout.yaxis.range]);
  });
  plot.on("plotly_doubleclick", () => plot.given.refine && report(plot, "window", null));
}

// Tell the server how much room a matrix has, if that would bring it nearer to a cell for each
// pixel, or if it has never been told: then an upload is drawn right the first time.
function reportRoom(plot) {
  const { dx, dy, meta } = plot.data?.[0] ?? {};
  const area = plot.querySelector(".nsewdrag")?.getBoundingClientRect();
  if (!meta?.shape || !area?.width) return;
  const pixels = [area.height, area.width].map((css) => Math.floor(css * devicePixelRatio));
  const isBest = [dy, dx].every((step, i) => step === Math.ceil(meta.shape[i] / pixels[i]));
  const told = plot.given.pixels;
  const isNear = told?.every((side, i) => side <= pixels[i] && pixels[i] <= side + 2 * SLACK);
  if (!told || !(isBest || isNear))
    report(
      plot,
      "pixels",
      pixels.map((side) => side - SLACK),
    );
}

async function draw(plot) {
  const { given } = plot;
  const { clientWidth: width, clientHeight: height } = plot.parentElement ?? {};
  const template = plotlyTemplate(plot);
  const { color, size } = template.layout.font;
  const drawing = [given.figure, width, height, color, size].join();
  if (!width || !height || drawing === plot.drawing) return;
  const { data, layout } = await unpack(given.figure);
  // In a low window a matrix needs its pixels more than the words "row" and "column".
  if (data[0]?.meta?.shape && height < 20 * size) layout.xaxis.title = layout.yaxis.title = null;
  // A label with an arrow may lie over the data, so it gets the page's colour behind it.
  for (const label of layout.annotations ?? [])
    if (label.showarrow !== false) label.bgcolor ??= template.layout.hoverlabel.bgcolor;
  // An update in place would not fit the frame of a square picture to its new size.
  const afresh = !plot.drawing || layout.yaxis?.scaleanchor;
  plot.drawing = drawing;
  const axes = [layout.xaxis, layout.yaxis].map((axis) => [axis?.title?.text, axis?.type]);
  await (afresh ? Plotly.newPlot : Plotly.react)(
    plot,
    data.map(withCellNames),
    {
      dragmode: TOUCH && !given.refine ? false : "zoom", // a finger must be able to scroll the page
      uirevision: given.refine ? undefined : given.revision + axes,
      ...layout,
      width,
      height,
      template,
    },
    { displayModeBar: false, doubleClick: given.refine ? false : "reset+autosize" },
  );
  if (afresh) {
    listen(plot);
    thinTicks(plot);
  }
  plot.dataset.drawn = Number(plot.dataset.drawn ?? 0) + 1;
  await new Promise((resume) => setTimeout(resume));
}

function create(parent) {
  const plot = element("div", { className: "balancing-plot", role: "img" });
  const stage = parent.appendChild(element("div", { className: "stage" }, plot));
  plot.watcher = new ResizeObserver(() => enqueue(plot));
  plot.watcher.observe(stage);
  return plot;
}

export default function mount({ data, parentElement, send }) {
  const plot = parentElement.querySelector(".balancing-plot") ?? create(parentElement);
  plot.given = data;
  plot.send = send;
  plot.setAttribute("aria-label", `${data.label}. ${data.description}`);
  plot.setAttribute("aria-busy", true);
  plot.toggleAttribute("data-outdated", true);
  enqueue(plot);
  return () => {
    if (plot.isConnected) return;
    plot.watcher.disconnect();
    Plotly?.purge(plot);
  };
}
