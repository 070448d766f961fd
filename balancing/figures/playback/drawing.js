// What all panels share: a pen for the canvas, log axes, and the frames that film.py packed.

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const DASHES = { solid: [], dot: [1, 5], dash: [7, 6], longdash: [12, 6], dashdot: [7, 5, 1, 5] };

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const counted = (count) => Math.round(count).toLocaleString("en-US");

/** The position of the last of these rising values that is at most `limit`, or else 0. */
export const lastUpTo = (values, limit) =>
  Math.max(
    0,
    values.findLastIndex((x) => x <= limit),
  );

export function power(exponent) {
  if (exponent === 0 || exponent === 1) return String(10 ** exponent);
  const digits = [...String(Math.abs(exponent))].map((digit) => SUPERSCRIPTS[digit]);
  return `10${exponent < 0 ? "⁻" : ""}${digits.join("")}`;
}

/** A function that takes the range from `low` to `high` onto that from `start` to `stop`. */
export const linear =
  ([low, high], start, stop) =>
  (value) =>
    start + ((value - low) / (high - low)) * (stop - start);

/** Frames of equal length. What is shown glides to the wanted frame, so that nothing flashes. */
export class Frames {
  constructor(values, count) {
    this.values = values;
    this.length = this.values.length / count;
  }

  /** Go a share `blend` of the way to a frame, and give what is to be shown. */
  towards(frame, blend) {
    const share = this.shown ? blend : 1;
    this.shown ??= new Float32Array(this.length);
    const { shown, values, length } = this;
    for (let i = 0; i < length; i++) shown[i] += share * (values[frame * length + i] - shown[i]);
    return shown;
  }
}

export class Pen {
  /** `look` holds the font and the colours: ink, paper and those of the film. */
  constructor(context, look) {
    Object.assign(this, look, { context });
    context.lineJoin = context.lineCap = "round";
  }

  /** Write, cut to `room` if need be, and give the width. */
  text(words, x, y, { align = "left", color = this.ink, alpha = 1, ...more } = {}) {
    const { size = 13, bold = false, room = Infinity, upright = false } = more;
    const { context } = this;
    context.save();
    Object.assign(context, { textAlign: align, textBaseline: "middle", fillStyle: color });
    context.globalAlpha = alpha;
    context.font = `${bold ? 600 : 400} ${size}px ${this.font}`;
    while (words.length > 2 && context.measureText(words).width > room)
      words = `${words.slice(0, -2)}…`;
    context.translate(x, y);
    if (upright) context.rotate(-Math.PI / 2);
    context.fillText(words, 0, 0);
    const { width } = context.measureText(words);
    context.restore();
    return width;
  }

  line(points, color, { width = 1, alpha = 1, dash = "solid" } = {}) {
    const { context } = this;
    context.setLineDash(DASHES[dash] ?? DASHES.dashdot);
    Object.assign(context, { strokeStyle: color, lineWidth: width, globalAlpha: alpha });
    context.beginPath();
    for (const [x, y] of points) context.lineTo(x, y);
    context.stroke();
    context.setLineDash([]);
  }

  /** A horizontal hairline across a box. */
  rule({ left, right }, y, color, alpha) {
    this.fill(left, y - 0.5, right - left, 1, color, alpha);
  }

  fill(x, y, width, height, color, alpha = 1) {
    Object.assign(this.context, { fillStyle: color, globalAlpha: alpha });
    this.context.fillRect(x, y, width, height);
  }

  dot(x, y, radius, color, { alpha = 1, hollow = false } = {}) {
    const { context } = this;
    Object.assign(context, { fillStyle: color, strokeStyle: color, globalAlpha: alpha });
    context.lineWidth = 1.2;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    if (hollow) context.stroke();
    else context.fill();
  }

  /** A log axis on the left of a box. `place` takes a power of ten to its height. */
  sideAxis(box, decades, place, title) {
    for (const tick of wholeTicks(decades, (box.bottom - box.top) / 26)) {
      this.rule(box, place(tick), this.grey, 0.18);
      this.text(power(tick), box.left - 6, place(tick), { align: "right", size: 12 });
    }
    const middle = (box.top + box.bottom) / 2;
    this.text(title, box.left - 48, middle, { align: "center", upright: true });
  }

  /** Labels under a box, from pairs of a position and a text, and a title under those. */
  footAxis(box, ticks, title) {
    this.rule(box, box.bottom, this.grey, 0.7);
    for (const [x, label] of ticks) {
      this.fill(x - 0.5, box.bottom, 1, 4, this.grey);
      this.text(label, x, box.bottom + 14, { align: "center", size: 12 });
    }
    if (title) this.text(title, (box.left + box.right) / 2, box.bottom + 30, { align: "center" });
  }
}

/** At most about `most` whole numbers in a range, evenly spaced, with 0 among them if it fits. */
export function wholeTicks([low, high], most) {
  const step = Math.max(1, Math.ceil((high - low) / most));
  const ticks = [];
  for (let tick = Math.ceil(low / step) * step; tick <= high; tick += step) ticks.push(tick);
  return ticks;
}

/** The part of a panel's box that is left inside its axes. */
export const insideAxes = ({ left, top, right, bottom }) => ({
  left: left + 58,
  top: top + 22,
  right: right - 8,
  bottom: bottom - 38,
});
