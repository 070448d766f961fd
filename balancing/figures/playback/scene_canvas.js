// One scene on a canvas: its panels side by side, and the error curves under them.

import { ComponentsPanel } from "balancing/figures/playback/components_panel.js";
import {
  clamp,
  counted,
  Frames,
  lastUpTo,
  linear,
  Pen,
  power,
  wholeTicks,
} from "balancing/figures/playback/drawing.js";
import { MatrixPanel } from "balancing/figures/playback/matrix_panel.js";
import { RitzPanel } from "balancing/figures/playback/ritz_panel.js";

const PANELS = { matrix: MatrixPanel, components: ComponentsPanel, ritz: RitzPanel };
const STACK_BELOW = 600; // in a narrower picture the panels stand one above another
const GUTTER = 20;
const UNZOOMED = { width: 1120, height: 330 }; // in a larger picture the type grows in proportion

/** The pixels for each unit of drawing, in a picture of this size. */
export const zoomFor = (width, height) =>
  clamp(Math.min(width / UNZOOMED.width, height / UNZOOMED.height), 1, 2);

/** The clock counts products on a log scale. The matrix as given, at 0 products, is put at 1. */
const onClock = (products) => Math.log10(Math.max(products, 1));

/** How far a panel's method has come, in words. */
const stateOf = (panel, products) =>
  panel.state?.(products) ?? panel.track.states[lastUpTo(panel.track.products, products)];

/** The boxes of the panels, and that of the curves: beside a single panel, or else below. */
function layOut(width, height, count) {
  const narrow = width < STACK_BELOW;
  const beside = count === 1 && !narrow;
  const split = beside ? height : height - clamp(0.15 * height, 78, 130);
  const [across, down] = narrow ? [1, count] : [2, 1];
  const wide = (width + GUTTER) / across;
  const rooms = Array.from({ length: count }, (_, k) => {
    const [left, top] = [(k % across) * wide, ((k % down) * split) / down];
    return { left, top, right: left + wide - GUTTER, bottom: top + split / down - 4 };
  });
  const [left, top] = beside ? [wide, 0] : [0, split];
  return [rooms, { left: left + 58, top: top + 8, right: width - 14, bottom: height - 21 }];
}

export class SceneCanvas {
  constructor(scene, colors) {
    this.colors = colors;
    this.panels = scene.panels.map((content) => new PANELS[content.kind](content, colors));
    this.tracks = [...new Map(scene.panels.map(({ track }) => [track.title, track])).values()];
    this.markers = this.tracks.map(({ products, digits }) => {
      const places = products.flatMap((count, k) => [onClock(count), digits[k]]);
      return new Frames(places, products.length);
    });
    const [mostProducts, leastResidual] = scene.curveLimits ?? [2];
    this.end = Math.max(mostProducts, ...this.tracks.map((track) => track.end));
    const digits = this.tracks.flatMap(({ curve }) => curve.map((point) => point[1]));
    this.residualScale = leastResidual
      ? [Math.log10(leastResidual), Math.ceil(Math.max(...digits))]
      : [Math.min(...digits) - 0.3, Math.max(...digits) + 0.3];
    this.earliest = this.positionOf(scene.begins);
    const stops = this.panels.flatMap(({ track, stops = [] }) => [...track.products, ...stops]);
    this.stops = [...new Set([0, ...stops, this.end])].sort((a, b) => a - b);
  }

  /** The products at a position from 0 to 1 along the clock, and the reverse. */
  productsAt(position) {
    const products = Math.floor(this.end ** position + 1e-6);
    return products > 1 ? products : 0;
  }

  positionOf(products) {
    return onClock(products) / onClock(this.end);
  }

  /** The state in words. */
  describe(position) {
    const products = this.productsAt(position);
    const states = this.panels.map((panel) => `${panel.track.title}: ${stateOf(panel, products)}`);
    return [`${counted(products)} products`, ...states].join(". ");
  }

  /**
   * Draw at `zoom` pixels to a unit. With `blend` below 1, go only that part of the way there.
   * Gives the margins on the left and the right of the clock.
   */
  draw(canvas, zoom, look, position, blend = 1) {
    const context = canvas.getContext("2d");
    context.setTransform(zoom, 0, 0, zoom, 0, 0);
    const [width, height] = [canvas.width / zoom, canvas.height / zoom];
    const pen = new Pen(context, { ...this.colors, ...look });
    pen.fill(0, 0, width, height, look.paper);
    const products = this.productsAt(position);
    const [rooms, curves] = layOut(width, height, this.panels.length);
    this.panels.forEach((panel, k) => {
      const { left, top, right, bottom } = rooms[k];
      const { title, color, dash } = panel.track;
      const frame = lastUpTo(panel.track.products, products);
      pen.line(
        [
          [left + 2, top + 11],
          [left + 18, top + 11],
        ],
        color,
        { width: 3, dash },
      );
      const after = left + 36 + pen.text(title, left + 24, top + 11, { bold: true, size: 15 });
      pen.text(stateOf(panel, products), after, top + 12, { room: right - after });
      panel.draw(pen, { left, top: top + 24, right, bottom }, { frame, products, blend });
    });
    this.drawCurves(pen, curves, position, blend);
    return [curves.left, width - curves.right];
  }

  drawCurves(pen, box, position, blend) {
    const decades = this.residualScale;
    const clock = [0, onClock(this.end)];
    const [across, up] = [linear(clock, box.left, box.right), linear(decades, box.bottom, box.top)];
    const ticks = wholeTicks(clock, 12).map((x) => [across(x), x ? power(x) : "start"]);
    pen.sideAxis(box, decades, up, "residual");
    pen.footAxis(box, ticks);

    const now = across(position * clock[1]);
    const products = this.productsAt(position);
    pen.fill(now - 0.75, box.top, 1.5, box.bottom - box.top, pen.ink, 0.5);
    this.tracks.forEach((track, k) => {
      const points = track.curve.map(([count, error]) => [across(onClock(count)), up(error)]);
      const [at, error] = this.markers[k].towards(lastUpTo(track.products, products), blend);
      const marker = [across(at), up(error)];
      const { color, dash } = track;
      pen.line(points, color, { width: 2.5, alpha: 0.35, dash });
      pen.line([...points.filter(([x]) => x < marker[0]), marker], color, { width: 3, dash });
      pen.dot(...marker, 6.5, pen.paper);
      pen.dot(...marker, 5, color);
    });
    const count = `${counted(products)} matrix-vector products`;
    pen.text(count, box.left + 8, box.bottom - 12, { bold: true, size: 15 });
  }
}
