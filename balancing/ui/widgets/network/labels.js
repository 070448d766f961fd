// Names beside nodes: the most important first, as many as there is room for.

const SPECK = 3.8; // pixels of radius
const LARGE = 9; // a node of more gets larger letters
const ROOM = 22; // the area of screen for each name, in squares of the font size
const LONGEST = 28; // characters
const BADGE_INK = "#0b0f14"; // legible on every colour of the palette
const KEPT = 1500; // images of names

// The area that two boxes share.
function overlap(a, b) {
  const across = Math.min(a.left + a.width, b.left + b.width) - Math.max(a.left, b.left);
  if (across <= 0) return 0;
  return (
    across * Math.max(0, Math.min(a.top + a.height, b.top + b.height) - Math.max(a.top, b.top))
  );
}

// Where a name goes beside a disc: on side 0 to its right, then left, above and below.
function beside([x, y, radius], { width, height }, side) {
  const gap = radius + 1;
  const left = [x + gap, x - gap - width][side] ?? x - width / 2;
  const top = side < 2 ? y - height / 2 : [y - gap - height, y + gap][side - 2];
  return { left, top, width, height };
}

const square = ([x, y, half]) => ({
  left: x - half,
  top: y - half,
  width: 2 * half,
  height: 2 * half,
});

export class Labels {
  images = new Map();

  constructor(painter) {
    const { badges } = painter.coloring;
    const leaders = Object.keys(badges).map(Number);
    this.painter = painter;
    this.leaders = leaders.length;
    this.order = [...leaders, ...painter.largestFirst.filter((node) => !(node in badges))];
  }

  // Chooses, in this order, the nodes whose names fit clear of some boxes, and a side for each.
  // From afar a name on a speck among specks says little, so only the `first` few specks get one.
  arrange(view, ratio, nodes, first, boxes) {
    const { painter } = this;
    const most = (view.width * view.height) / (ROOM * painter.theme.size ** 2);
    const seen = [];
    for (const node of nodes) {
      const disc = painter.disc(view, node);
      if (!view.shows(disc[0], disc[1]) || (disc[2] < SPECK && seen.length >= first)) continue;
      if (seen.push({ node, disc, box: square(disc) }) > 2 * most) break;
    }
    const taken = [...boxes];
    const names = [];
    for (const { node, disc, box } of seen) {
      if (names.length >= most) break;
      if (taken.some((other) => overlap(box, other) > box.width ** 2 / 2)) continue;
      const size = Math.round((disc[2] > LARGE ? 0.92 : 0.8) * painter.theme.size);
      const image = this.image(node, size, ratio);
      let best = { covered: Infinity };
      for (let side = 0; side < 4 && best.covered; side++) {
        const spot = beside(disc, image, side);
        const inView =
          view.shows(spot.left, spot.top) &&
          view.shows(spot.left + spot.width, spot.top + spot.height);
        if (!inView || taken.some((other) => overlap(spot, other))) continue;
        const covered = seen.reduce((sum, other) => sum + overlap(spot, other.box), 0);
        if (covered < best.covered) best = { covered, side, spot };
      }
      if (!best.spot) continue;
      taken.push(best.spot, box);
      names.push({ node, image, side: best.side });
    }
    return names;
  }

  // Writes names that were arranged for this view, or for one a moment ago.
  write(context, view, names) {
    const ratio = context.getTransform().a;
    const crisp = (place) => Math.round(place * ratio) / ratio;
    for (const { node, image, side } of names) {
      const { left, top, width, height } = beside(this.painter.disc(view, node), image, side);
      context.drawImage(image.canvas, crisp(left), crisp(top), width, height);
    }
  }

  // Outlined text is slow to paint, so each name is painted once and then copied.
  image(node, size, ratio) {
    const key = `${node} ${size} ${ratio}`;
    if (this.images.size > KEPT) this.images.clear();
    if (!this.images.has(key)) this.images.set(key, this.paint(node, size, ratio));
    return this.images.get(key);
  }

  // The leading member of a group is named in bold, after the group's number.
  paint(node, size, ratio) {
    const { scene, coloring, theme } = this.painter;
    const letters = [...scene.names[node]];
    const name =
      letters.length > LONGEST ? `${letters.slice(0, LONGEST - 1).join("")}…` : letters.join("");
    const number = coloring.badges[node] ?? "";
    const font = `${number ? 700 : 400} ${size}px ${theme.font}`;
    const canvas = document.createElement("canvas");
    const context = canvas.getContext("2d", { willReadFrequently: true });
    context.font = font;
    const badge = number ? context.measureText(number).width + 9 : 0;
    const height = size + 5;
    canvas.width = Math.ceil((badge + context.measureText(name).width + 6) * ratio);
    canvas.height = Math.ceil(height * ratio);
    context.scale(ratio, ratio);
    Object.assign(context, { font, textBaseline: "middle", lineJoin: "round", lineWidth: 3 });
    context.strokeStyle = theme.background;
    context.strokeText(name, badge + 3, height / 2 + 0.5);
    context.fillStyle = theme.text;
    context.fillText(name, badge + 3, height / 2 + 0.5);
    if (number) {
      context.fillStyle = this.painter.color(node);
      context.roundRect(1, 1, badge - 1, height - 2, 5);
      context.stroke();
      context.fill();
      context.fillStyle = BADGE_INK;
      context.fillText(number, 5, height / 2 + 0.5);
    }
    return { canvas, width: canvas.width / ratio, height: canvas.height / ratio };
  }
}
