// The Ritz values inside the outer step that is under way, from ritz_scene.py.

import {
  counted,
  insideAxes,
  lastUpTo,
  linear,
  wholeTicks,
} from "balancing/figures/playback/drawing.js";

export class RitzPanel {
  constructor(content) {
    Object.assign(this, content);
    this.stops = this.steps.flatMap((step) => step.products);
  }

  /** A finished step stays in view until the next one has something to show. */
  stepAt(products) {
    const firsts = this.steps.map((step) => step.products[0]);
    return this.steps[lastUpTo(firsts, products)];
  }

  /** The heading counts the iteration that is on view, which need not be finished. */
  state(products) {
    const step = this.stepAt(products);
    if (!step) return this.track.ending;
    const count = `iteration ${counted(step.number)} of ${counted(this.steps.at(-1).number)}`;
    return products < this.track.end ? count : `${count}, ${this.track.ending}`;
  }

  /** Where so many products into a step lie, and the ticks. All panels and steps share them. */
  productAxis({ left, right }) {
    if (this.logarithmic) {
      const decades = [0, Math.log10(this.longest)];
      const place = linear(decades, left, right - 6);
      return [(x) => place(Math.log10(x)), wholeTicks(decades, 8).map((x) => 10 ** x)];
    }
    const step = [2, 5, 10, 20, 50, 100].find((x) => 6 * x >= this.longest);
    const ticks = wholeTicks([0, this.longest / step], 8).map((x) => x * step);
    return [linear([0, this.longest], left, right - 6), ticks];
  }

  draw(pen, room, { products }) {
    const box = insideAxes(room);
    this.box = box;
    const down = linear(this.gapScale, box.top, box.bottom);
    if (this.edge !== null) {
      const depth = Math.max(down(this.edge) - box.top, 0) + 6;
      pen.fill(box.left, box.top - 6, box.right - box.left, depth, pen.cluster, 0.08);
    }
    pen.sideAxis(box, [this.gapScale[0] + 1, 0], down, "1 − σ");
    pen.text("σ ≈ 1", box.left - 6, box.top, { align: "right", size: 12 });
    pen.rule(box, box.top, pen.cluster, 0.7);
    const faint = Math.min(0.5, 6 / (this.gaps.length - this.cluster));
    this.gaps.forEach((gap, i) => {
      if (i < this.cluster) pen.rule(box, down(gap), pen.cluster, this.cluster > 20 ? 0.25 : 0.7);
      else pen.rule(box, down(gap), pen.grey, faint);
    });

    const [place, ticks] = this.productAxis(box);
    const labels = ticks.map((x) => [place(x), counted(x)]);
    pen.footAxis(box, labels, "products spent in this iteration");
    const step = this.stepAt(products);
    if (!step) return;
    const across = (count) => place(count - step.began);
    const moment = lastUpTo(step.products, products);
    this.drawTrails(pen, step, moment, across, linear([1, 255], box.top, box.bottom));
    if (this.edge === null) return;
    const found = step.inCluster[moment]; // an early Jacobian can have more values there than P
    const share = found <= this.count ? `${found} of ${this.size}` : found;
    pen.text(`estimates in the cluster: ${share}`, box.left, room.top + 7, { bold: true });
  }

  drawTrails(pen, step, moment, across, down) {
    const { color } = this.track;
    const most = Math.max(...step.gaps.map((gaps) => gaps.length));
    for (let i = most - 1; i >= 0; i--) {
      const found = i < step.inCluster[moment] || i === 0;
      let trail = [];
      for (let k = 0; k <= moment; k++) {
        const gap = step.gaps[k][i];
        // A Ritz value only ever rises, unless a restart has dropped it from the basis.
        if (!(gap <= step.gaps[k - 1]?.[i] + 1)) trail = [];
        if (gap) trail.push([across(step.products[k]), down(gap)]);
      }
      if (!trail.length) continue;
      const heavy = found && step.inCluster[moment] <= 20;
      pen.line(trail, color, { width: heavy ? 2 : 1, alpha: found ? 0.9 : 0.35 });
      if (heavy) for (const point of trail) pen.dot(...point, 2, color);
      pen.dot(...trail.at(-1), heavy ? 4.5 : 2.2, color, { alpha: found ? 1 : 0.6 });
    }
  }
}
