// The Ritz values inside the outer step that is under way, from what why_scenes.py computed.

import { counted, insideAxes, lastUpTo, linear } from "balancing/figures/playback/drawing.js";

export class RitzPanel {
  constructor(content) {
    Object.assign(this, content);
    this.stops = this.steps.flatMap((step) => step.products);
  }

  draw(pen, room, { products }) {
    const box = insideAxes(room);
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

    // A finished step stays in view until the next one has something to show.
    const step =
      this.steps[
        lastUpTo(
          this.steps.map((x) => x.products[0]),
          products,
        )
      ];
    if (!step) return;
    const cost = step.products.at(-1) - step.began;
    const across = linear([step.began, step.began + cost], box.left, box.right - 6);
    const ticks = [0, Math.round(cost / 2), cost].map((x) => [across(step.began + x), counted(x)]);
    pen.footAxis(box, ticks, `products within outer step ${counted(step.number)}`);
    if (products < step.products[0]) return;
    const moment = lastUpTo(step.products, products);
    this.drawTrails(pen, step, moment, across, linear([1, 255], box.top, box.bottom));
    if (this.edge === null) return;
    const found = step.inCluster[moment]; // an early Jacobian can have more values there than P
    const share = found <= this.count ? `${found} of ${this.size}` : found;
    pen.text(`Ritz values in the cluster: ${share}`, box.left, room.top + 7, { bold: true });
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
