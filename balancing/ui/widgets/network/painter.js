// Paints links and nodes on a canvas. Lengths are in CSS pixels.

import { sortedInto } from "balancing/ui/widgets/network/scene.js";

const NEUTRAL = "#848c99";
const SELECTED = "#8f6fe0";
const FEW = 2500; // links in view: up to so many get arrowheads and widths, the rest hairlines
const BATCH = 250; // shapes between two chances to pause
const SAMPLE = 2000;

// The drawing context of a canvas of this size, with `ratio` pixels to a CSS pixel.
export function sizedContext(canvas, { width, height }, ratio) {
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down)
    Object.assign(canvas, { width: across, height: down });
  // This hint keeps the canvas off the GPU, so that every machine paints the same way.
  const context = canvas.getContext("2d", { alpha: false, willReadFrequently: true });
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.globalAlpha = 1;
  return context;
}

// One scene in one colouring, weighting and theme.
export class Painter {
  kept = null; // links of the backbone, or null for all
  removed = 0;

  constructor(scene, coloring, weights, theme) {
    const { radii, inks, forward, backward = forward } = scene.weightings[weights];
    Object.assign(this, { scene, coloring, theme, inks, forward, backward });
    this.radii = coloring.radii ?? radii;
    const { sources, targets } = scene;
    const { shades, colors } = coloring;
    const hues = [...new Set([NEUTRAL, ...colors])];
    const hueOf = colors.map((color) => hues.indexOf(color));
    // A link inside a category takes its colour. Light links come first, so heavy ones lie on top.
    const styles = sortedInto(sources.length, (link) => {
      const shade = shades[sources[link]];
      const inside = coloring.names && shade === shades[targets[link]];
      return this.inks[link] * 256 + (inside ? hueOf[shade] : 0);
    });
    this.strokes = [...styles]
      .sort(([a], [b]) => a - b)
      .map(([style, links]) => ({ color: hues[style % 256], links }));
    this.largestFirst = [...scene.names.keys()].sort((a, b) => this.radii[b] - this.radii[a]);
  }

  // The same with only the backbone's first links. `removed` is the share of the others.
  thinned(kept, removed) {
    return Object.assign(Object.create(Painter.prototype), this, { kept, removed });
  }

  // Whether a link is kept: in either direction, or in that of `forward` or `backward`.
  keeps(link, direction) {
    if (!direction) return this.keeps(link, this.forward) || this.keeps(link, this.backward);
    return direction[link] < (this.kept ?? this.scene.never);
  }

  color(node) {
    return this.coloring.colors[this.coloring.shades[node]];
  }

  // The weight of a link over the mean weight. In a thin backbone even the lightest must show.
  ink(link) {
    return Math.max(this.scene.inkSteps[this.inks[link]], this.removed);
  }

  // The screen position and radius of a node.
  disc(view, node) {
    const { x, y } = this.scene;
    return [view.screenX(x[node]), view.screenY(y[node]), view.radius(this.radii[node])];
  }

  // The node nearest to a point of the screen, if one is within reach.
  nodeAt(view, x, y, reach) {
    const { scene, radii } = this;
    let [nearest, least] = [null, reach];
    for (let node = 0; node < scene.size; node++) {
      const [dx, dy] = [view.screenX(scene.x[node]) - x, view.screenY(scene.y[node]) - y];
      const gap = Math.sqrt(dx * dx + dy * dy) - view.radius(radii[node]);
      if (gap < least) [nearest, least] = [node, gap];
    }
    return nearest;
  }

  // Paints everything. It yields often, so that the caller can spread the work over frames.
  *everything(context, view) {
    context.fillStyle = this.theme.background;
    context.fillRect(0, 0, view.width, view.height);
    const { count, coverage } = this.crowding(view);
    const least = count <= FEW ? 0.45 * this.removed : 0;
    const alpha = Math.min(0.55, Math.max(0.13 / coverage ** 0.7, least));
    for (const { color, links } of this.strokes) {
      const opacity = color === NEUTRAL ? 0.7 * alpha : Math.min(0.7, 1.4 * alpha);
      for (let start = 0; start < links.length; start += BATCH) {
        this.links(context, view, links.slice(start, start + BATCH), color, opacity, count <= FEW);
        yield;
      }
    }
    let painted = 0;
    for (const node of this.largestFirst.toReversed())
      if (this.node(context, view, node) && ++painted % BATCH === 0) yield;
  }

  // From a sample: how many links are in view, and how many times over they would cover it.
  crowding(view) {
    const total = this.scene.sources.length;
    const stride = Math.ceil(total / SAMPLE);
    let [count, length] = [0, 0];
    for (let link = 0; link < total; link += stride) {
      const ends = this.ends(view, link);
      if (!ends) continue;
      count += stride;
      const span = Math.hypot(ends[2] - ends[0], ends[3] - ends[1]);
      length += stride * this.ink(link) * Math.min(span, view.height * 0.7);
    }
    return { count, coverage: length / (view.width * view.height) };
  }

  // The ends of a link on the screen; null if it is not kept or lies wholly off one side.
  ends(view, link) {
    if (!this.keeps(link)) return null;
    const { x, y, sources, targets } = this.scene;
    const x0 = view.screenX(x[sources[link]]);
    const y0 = view.screenY(y[sources[link]]);
    const x1 = view.screenX(x[targets[link]]);
    const y1 = view.screenY(y[targets[link]]);
    const beside = Math.max(x0, x1) < 0 || Math.min(x0, x1) > view.width;
    return beside || Math.max(y0, y1) < 0 || Math.min(y0, y1) > view.height
      ? null
      : [x0, y0, x1, y1];
  }

  // Paints links of one weight; alpha is the opacity that the mean weight would get.
  links(context, view, links, color, alpha, detailed) {
    const ink = this.ink(links[0]);
    const hairline = 1 / context.getTransform().a; // far quicker to paint than any wider stroke
    const width = detailed ? Math.max(hairline, Math.sqrt(ink)) : hairline;
    context.globalAlpha = Math.max(1 - (1 - alpha) ** (ink / width), 0.012);
    context.lineWidth = width;
    context.strokeStyle = context.fillStyle = color;
    context.beginPath();
    for (const link of links) {
      const ends = this.ends(view, link);
      if (!ends) continue;
      context.moveTo(ends[0], ends[1]);
      context.lineTo(ends[2], ends[3]);
    }
    context.stroke();
    if (detailed && this.scene.directed)
      for (const link of links) this.arrowheads(context, view, link, 3 + view.unit / 2 + width);
    context.globalAlpha = 1;
  }

  arrowheads(context, view, link, size) {
    const { sources, targets } = this.scene;
    const [source, target] = [this.disc(view, sources[link]), this.disc(view, targets[link])];
    if (this.keeps(link, this.forward)) arrowhead(context, source, target, size);
    if (this.keeps(link, this.backward)) arrowhead(context, target, source, size);
  }

  // Paints a node if it is in view, and says whether it was. An unsure one is hollow.
  node(context, view, node) {
    const [x, y, radius] = this.disc(view, node);
    if (!view.shows(x, y, radius)) return false;
    const hollow = this.coloring.unsure[node];
    const square = this.scene.squares[node] || radius < 1.3;
    const fill = (color, reach) => {
      context.fillStyle = color;
      if (square)
        return context.fillRect(x - 0.88 * reach, y - 0.88 * reach, 1.76 * reach, 1.76 * reach);
      context.beginPath();
      context.arc(x, y, reach, 0, 2 * Math.PI);
      return context.fill();
    };
    if (radius > 3) fill(this.theme.background, radius + 0.8);
    fill(this.color(node), radius);
    if (hollow) fill(this.theme.background, Math.min(radius * 0.62, radius - 0.6));
    return true;
  }

  // Veils the picture and paints some nodes and links over it.
  spotlight(context, view, { nodes, links, centre, isLink }, veil) {
    context.globalAlpha = veil;
    context.fillStyle = this.theme.background;
    context.fillRect(0, 0, view.width, view.height);
    const shown = links.slice(0, 2 * FEW);
    const alpha = Math.min(0.7, 6 / Math.sqrt(shown.length));
    const color = centre === null ? NEUTRAL : this.color(centre);
    for (const same of sortedInto(shown.length, (i) => this.inks[shown[i]]).values())
      this.links(
        context,
        view,
        same.map((i) => shown[i]),
        color,
        alpha,
        shown.length < 300,
      );
    context.globalAlpha = 1;
    if (isLink) this.selectedLink(context, view, nodes);
    for (const node of nodes) this.node(context, view, node);
  }

  // It shows even if the backbone leaves it out.
  selectedLink(context, view, nodes) {
    const [tail, head] = [nodes[0], nodes.at(-1)].map((node) => this.disc(view, node));
    Object.assign(context, { strokeStyle: SELECTED, fillStyle: SELECTED, lineWidth: 3.5 });
    context.beginPath();
    context.moveTo(tail[0], tail[1]);
    context.lineTo(head[0], head[1]);
    context.stroke();
    if (this.scene.directed) arrowhead(context, tail, head, 13);
  }

  ring(context, view, node) {
    const [x, y, radius] = this.disc(view, node);
    context.beginPath();
    context.arc(x, y, radius * (this.scene.squares[node] ? 1.25 : 1) + 3, 0, 2 * Math.PI);
    context.lineWidth = 2;
    context.strokeStyle = this.theme.text;
    context.stroke();
  }
}

function arrowhead(context, [x0, y0], [x1, y1, radius], size) {
  const length = Math.hypot(x1 - x0, y1 - y0);
  if (length < radius + 2 * size) return;
  const [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];
  const [x, y] = [x1 - dx * (radius + 1), y1 - dy * (radius + 1)];
  context.beginPath();
  context.moveTo(x, y);
  context.lineTo(x - size * (dx + 0.4 * dy), y - size * (dy - 0.4 * dx));
  context.lineTo(x - size * (dx - 0.4 * dy), y - size * (dy + 0.4 * dx));
  context.fill();
}
