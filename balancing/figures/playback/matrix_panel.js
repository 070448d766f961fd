// The scaled matrix with the errors of its sums, from what matrix_scene.py computed.

import { clamp, Frames } from "balancing/figures/playback/drawing.js";

const CELL_COLORS = ["gamma", "inside", "between"];
const [LEGEND_WIDTH, LEGEND_STEP] = [104, 57];
const MOST_NAMED = 16; // rows; a smaller matrix has their names beside it

const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

export class MatrixPanel {
  constructor(content, colors) {
    const frames = content.track.products.length;
    Object.assign(this, content, {
      cells: new Frames(content.cells, frames),
      bars: new Frames(content.bars, frames),
      image: new ImageData(content.cols.names.length, content.rows.names.length),
    });
    this.sheet = new OffscreenCanvas(this.image.width, this.image.height);
    const hues = CELL_COLORS.map((name) => channels(colors[name])); // frames change only opacity
    for (const [cell, kind] of content.kinds.entries()) this.image.data.set(hues[kind], 4 * cell);
  }

  draw(pen, room, { frame, blend }) {
    const { width: n, height: m } = this.image;
    const named = m <= MOST_NAMED && this.rows.names.some((name) => Number.isNaN(Number(name)));
    const band = clamp((room.bottom - room.top) * 0.125, 30, 70); // for the bars
    const left = room.left + (named ? 86 : 1);
    const shape = clamp(n / m, 1 / 3, 3);
    const widest = room.right - left - band - LEGEND_WIDTH - 14;
    const height = Math.min(room.bottom - room.top - band - 6, widest / shape);
    const top = room.top + band + 3;
    const box = { left, top, right: left + height * shape, bottom: top + height };
    this.box = box;
    const [dx, dy] = [(box.right - left) / n, height / m];

    this.drawCells(pen, box, this.cells.towards(frame, blend));
    for (const cut of [0, ...this.rows.cuts, m]) pen.rule(box, top + cut * dy, pen.grey, 0.5);
    for (const cut of [0, ...this.cols.cuts, n])
      pen.fill(left + cut * dx - 0.5, top, 1, height, pen.grey, 0.5);
    if (named)
      for (const [i, name] of this.rows.names.entries())
        pen.text(name, left - 5, top + (i + 0.5) * dy, { align: "right", size: 12, room: 80 });

    const bars = this.bars.towards(frame, blend).map((level) => ((level / 255) * (band - 4)) / 2);
    const [over, beside] = [top - band / 2 - 1, box.right + band / 2 + 1];
    const gap = Math.min(dx, dy) > 8 ? 2 : 0;
    pen.rule(box, over, pen.grey, 0.6);
    pen.fill(beside - 0.5, top, 1, height, pen.grey, 0.6);
    this.drawBars(pen, n, 0.85, (j) => [
      left + j * dx + gap,
      over - bars[j],
      dx - 2 * gap,
      bars[j] + bars[n + j],
    ]);
    this.drawBars(pen, m, this.rowsExact[frame] ? 0.3 : 0.85, (i) => [
      beside - bars[2 * n + m + i],
      top + i * dy + gap,
      bars[2 * n + i] + bars[2 * n + m + i],
      dy - 2 * gap,
    ]);
    const legendHeight = LEGEND_STEP * this.legend.length - 6;
    pen.text("errors of the sums", box.right + 6, over, { size: 12 });
    this.drawLegend(pen, box.right + band + 12, Math.min(top, room.bottom - legendHeight), frame);
  }

  drawCells(pen, { left, top, right, bottom }, levels) {
    const { data } = this.image;
    for (let cell = 0; cell < levels.length; cell++) data[4 * cell + 3] = levels[cell];
    this.sheet.getContext("2d").putImageData(this.image, 0, 0);
    Object.assign(pen.context, { imageSmoothingEnabled: false, globalAlpha: 1 });
    pen.context.drawImage(this.sheet, left, top, right - left, bottom - top);
  }

  // One path for all, or seams would show between neighbours.
  drawBars({ context, sums }, count, alpha, rectangle) {
    Object.assign(context, { fillStyle: sums, globalAlpha: alpha });
    context.beginPath();
    for (let i = 0; i < count; i++) context.rect(...rectangle(i));
    context.fill();
  }

  drawLegend(pen, x, top, frame) {
    this.legend.forEach(({ color, title, ends, shares }, k) => {
      const y = top + 7 + LEGEND_STEP * k;
      pen.text(title, x, y, { size: 12 });
      pen.text(shares[frame], x, y + 15, { bold: true, size: 15 });
      const ramp = pen.context.createLinearGradient(x, 0, x + LEGEND_WIDTH - 10, 0);
      ramp.addColorStop(0, `${pen[color]}00`);
      ramp.addColorStop(1, pen[color]);
      pen.fill(x, y + 25, LEGEND_WIDTH - 10, 6, ramp);
      pen.text(ends[0], x, y + 39, { size: 10, alpha: 0.8 });
      pen.text(ends[1], x + LEGEND_WIDTH - 10, y + 39, { size: 10, alpha: 0.8, align: "right" });
    });
  }

  /** The names of the rows and columns under a point, if it is on the matrix. */
  namesAt(x, y) {
    const { left, top, right, bottom } = this.box;
    const name = ({ names }, share) => names[Math.floor(share * names.length)];
    const row = name(this.rows, (y - top) / (bottom - top));
    const column = name(this.cols, (x - left) / (right - left));
    return row && column ? `row ${row}\ncolumn ${column}` : "";
  }
}
