// The error along each singular vector as a pin at its 1 − σ, from components_scene.py.

import {
  Frames,
  insideAxes,
  linear,
  power,
  wholeTicks,
} from "balancing/figures/playback/drawing.js";

const LEADING = 12; // more rings or thick pins than this would hide each other
const LOWEST_LEVEL = 1.5; // level 1 stands for anything below the axis

export class ComponentsPanel {
  constructor(content) {
    Object.assign(this, content);
    for (const name of ["sizes", "rest", "predicted"])
      this[name] &&= new Frames(this[name], content.track.products.length);
  }

  draw(pen, room, { frame, blend }) {
    const box = insideAxes(room);
    this.box = box;
    const across = linear(this.gapScale, box.left, box.right);
    const up = linear([1, 255], box.bottom, box.top);
    const ticks = wholeTicks(this.gapScale, (box.right - box.left) / 40);
    const labels = ticks.map((tick) => [across(tick), power(tick)]);
    pen.sideAxis(box, this.scale, linear(this.scale, box.bottom, box.top), "size of the error");
    pen.footAxis(box, labels, "1 − σ: slow on the left, quick on the right");

    this.rest?.towards(frame, blend).forEach((level, k) => {
      if (level < LOWEST_LEVEL) return;
      const [left, right] = this.bands.slice(k, k + 2).map(across);
      pen.fill(left + 1, up(level), right - left - 2, box.bottom - up(level), pen.grey, 0.35);
    });
    const sizes = this.sizes.towards(frame, blend);
    const predicted = this.predicted?.towards(frame, blend) ?? [];
    for (let i = this.gaps.length - 1; i >= 0; i--) {
      const [x, y] = [across(this.gaps[i]), up(sizes[i])];
      const color = i < this.cluster ? pen.cluster : pen.beyond;
      const width = i < LEADING && (i < this.cluster || this.gaps.length < 2 * LEADING) ? 2.5 : 1;
      if (sizes[i] >= LOWEST_LEVEL) {
        pen.fill(x - width / 2, y, width, box.bottom - y, color, 0.55);
        pen.dot(x, y, 1.5 + width, color);
      }
      if (i < LEADING && predicted[i] >= LOWEST_LEVEL)
        pen.dot(x, up(predicted[i]), 4 + width, pen.ink, { hollow: true, alpha: 0.6 });
    }
    this.drawLegend(pen, box.left + 4, room.top + 9);
  }

  drawLegend(pen, x, y) {
    const entries = [
      [this.cluster > 0, "slow", pen.cluster],
      [this.cluster < this.gaps.length, this.cluster ? "quick" : "observed", pen.beyond],
      [this.rest, "the rest", pen.grey],
      [this.predicted, "theory", pen.ink],
    ];
    for (const [shown, title, color] of entries) {
      if (!shown) continue;
      pen.dot(x, y, 4, color, { hollow: color === pen.ink });
      x += 24 + pen.text(title, x + 9, y, { size: 12 });
    }
  }
}
