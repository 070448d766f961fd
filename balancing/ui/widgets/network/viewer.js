// The viewer: what is shown, pointed at and chosen. __init__.py says what the data hold.

import { download } from "balancing/figures/browser/dom.js";
import { unpack } from "balancing/figures/browser/packing.js";
import { Backdrop } from "balancing/ui/widgets/network/backdrop.js";
import { Camera } from "balancing/ui/widgets/network/camera.js";
import { followKeys, followPointers } from "balancing/ui/widgets/network/gestures.js";
import { Labels } from "balancing/ui/widgets/network/labels.js";
import { LEGEND_HEIGHT, paintLegend, showLegend } from "balancing/ui/widgets/network/legend.js";
import { Painter, pen } from "balancing/ui/widgets/network/painter.js";
import { NetworkScene } from "balancing/ui/widgets/network/scene.js";
import { followSearch } from "balancing/ui/widgets/network/search.js";

const REST = 90; // milliseconds without a move, after which the camera counts as resting
const NAMES_KEPT = 500; // milliseconds
const SAVED_WIDTH = 3000; // pixels

class Viewer {
  given = {};
  pointed = null;
  previewed = null;

  constructor(root) {
    this.root = root;
    this.canvas = root.querySelector("canvas");
  }

  // Starts to follow the visitor and the window, once there is something to show.
  listen() {
    const { root } = this;
    followPointers(this.canvas, this);
    followKeys(this.canvas, this);
    followSearch(this.part("search"), this.part("matches"), this);
    this.part("in").onclick = () => this.zoom(1);
    this.part("out").onclick = () => this.zoom(-1);
    this.part("fit").onclick = () => this.fit();
    this.part("save").onclick = () => this.save();
    this.part("back").onclick = () => this.send({ group: null });
    this.part("clear").onclick = () => this.choose(null);
    root.onkeydown = (event) => {
      if (event.key !== "Escape" || !this.spot) return;
      event.stopPropagation(); // only the next Escape leaves the enlarged view
      this.choose(null);
    };
    // The size of the type changes with the window's, so a resize reads the theme again.
    this.watcher = new ResizeObserver(() => root.isConnected && this.update(this.data));
    this.watcher.observe(this.canvas);
  }

  part(name) {
    return this.root.querySelector(`[data-part="${name}"]`);
  }

  // Unpacks what is new in the data and shows them, unless later data have come meanwhile.
  async receive(data) {
    this.latest = data;
    this.root.ariaBusy = true;
    const [scene, coloring] = await Promise.all([
      data.scene === this.given.scene
        ? this.scene
        : unpack(data.scene).then((x) => new NetworkScene(x)),
      data.coloring === this.given.coloring ? this.coloring : unpack(data.coloring),
    ]);
    if (data !== this.latest) return;
    Object.assign(this, { scene, coloring });
    this.update(data);
    if (!this.watcher) this.listen();
  }

  update(data) {
    const style = getComputedStyle(this.root);
    const background = style.getPropertyValue("--st-background-color");
    const theme = {
      background,
      text: style.getPropertyValue("--st-text-color"),
      font: style.fontFamily,
    };
    theme.size = parseFloat(style.fontSize);
    const given = { ...data, theme: JSON.stringify(theme), mark: JSON.stringify(data.mark) };
    const before = this.given;
    const changed = (...names) => names.some((name) => given[name] !== before[name]);
    Object.assign(this, { data, given });
    if (changed("layout")) {
      this.camera = new Camera(this.scene.bounds());
      this.backdrop = new Backdrop();
      this.pointed = this.previewed = this.chosen = null;
    }
    if (changed("scene", "coloring")) {
      this.previewed = null;
      showLegend(this.part("legend"), this.coloring, this);
    }
    if (changed("scene", "coloring", "balanced", "theme")) {
      this.painter = new Painter(this.scene, this.coloring, data.balanced, theme);
      this.labels = new Labels(this.painter);
    }
    if (changed("layout", "mark") || (changed("coloring") && !data.mark)) this.adopt(data.mark);
    this.canvas.ariaLabel = data.description;
    this.part("back").hidden = !data.opened;
    this.refresh();
  }

  // Takes over the page's choice, and goes to it unless it was made here.
  adopt(mark) {
    const node = mark?.node ?? null;
    const known = node !== null && node === this.chosen?.centre && this.chosen.scene === this.scene;
    this.chosen = mark && (node === null ? this.among(mark.nodes, mark.words) : this.around(node));
    this.visitIsDue = Boolean(mark) && !known;
  }

  // A spot is what stands out from the rest: nodes, their links, and words that say what they are.
  around(centre) {
    const { scene } = this;
    const nodes = [centre, ...scene.neighbours(centre)];
    return { scene, centre, nodes, links: scene.linksAt[centre] };
  }

  among(nodes, words) {
    const { scene } = this;
    const inside = new Set(nodes);
    const links = nodes.flatMap((node) =>
      scene.linksAt[node].filter(
        (link) => scene.sources[link] === node && inside.has(scene.targets[link]),
      ),
    );
    return { scene, centre: null, nodes, links, words };
  }

  ofShade(shade) {
    const { shades, names, title } = this.coloring;
    const nodes = [...shades.keys()].filter((node) => shades[node] === shade);
    return this.among(nodes, `${title} ${names[shade]}`);
  }

  get spot() {
    return this.pointed === null ? (this.previewed ?? this.chosen) : this.pointedSpot;
  }

  describe({ centre, words }) {
    if (centre === null) return words;
    const { title, names, shades, values, unsure } = this.coloring;
    const count = (number, noun) =>
      `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
    const { names: nodeNames, counts, ofGroups } = this.scene;
    if (ofGroups)
      return `Group ${names[shades[centre]]} · ${count(counts[centre], "node")} · click to open`;
    const value =
      names?.[shades[centre]] ??
      (Number.isNaN(values[centre]) ? "none" : +values[centre].toPrecision(3));
    const doubt = unsure[centre] ? " (unsure)" : "";
    return `${nodeNames[centre]} · ${count(counts[centre], "neighbour")} · ${title} ${value}${doubt}`;
  }

  nodeAt(x, y, reach) {
    return this.painter.nodeAt(this.camera.view, x, y, reach);
  }

  point(node) {
    if (node === this.pointed) return;
    this.pointed = node;
    this.pointedSpot = node === null ? null : this.around(node);
    this.canvas.style.cursor = node === null ? "" : "pointer";
    this.refresh();
  }

  preview(shade) {
    this.previewed = shade === null ? null : this.ofShade(shade);
    this.refresh();
  }

  choose(node, travel = false) {
    if (node === null && !this.chosen) return this.point(null);
    if (node !== null && this.scene.ofGroups) return this.chooseShade(this.coloring.shades[node]);
    this.chosen = node === null ? null : this.around(node);
    this.pointed = null;
    this.send({ node });
    return travel ? this.visit(this.chosen) : this.refresh();
  }

  chooseShade(shade) {
    if (this.coloring.groups) return this.send({ group: this.coloring.groups[shade] });
    this.chosen = this.ofShade(shade);
    return this.visit(this.chosen);
  }

  // Points at the next neighbour of the chosen node, member of the chosen set, or node of all.
  step(direction) {
    const nodes = this.chosen?.nodes ?? [...this.scene.names.keys()];
    const at = nodes.indexOf(this.pointed ?? this.chosen?.centre);
    const node = nodes.at((Math.max(at, direction > 0 ? -1 : 0) + direction) % nodes.length);
    const { goal } = this.camera;
    const [x, y] = this.painter.disc(goal, node);
    if (!goal.shows(x, y, -20)) this.move(goal.at(this.scene.x[node], this.scene.y[node]), 300);
    this.point(node);
  }

  // Flies to a set of nodes, or to one node with its nearer neighbours around it.
  visit({ centre, nodes }) {
    const { scene, camera } = this;
    let box = scene.bounds(nodes);
    if (centre !== null) {
      const [x, y] = [scene.x[centre], scene.y[centre]];
      const distances = Float32Array.from(nodes, (node) =>
        Math.hypot(scene.x[node] - x, scene.y[node] - y),
      );
      const reach = distances.sort()[Math.floor(nodes.length * 0.6)] + scene.radii[centre];
      box = { left: x - reach, right: x + reach, top: y - reach, bottom: y + reach };
    }
    const view = camera.whole.around(box, Math.max(8, camera.whole.scale * 1.5));
    this.move(view.at(view.x, view.y, Math.max(view.scale, camera.whole.scale)), 700);
  }

  move(view, duration) {
    if (duration) this.camera.fly(view, duration);
    else this.camera.jump(view);
    this.movedAt = duration ? undefined : performance.now();
    this.refresh();
  }

  zoom(direction) {
    this.move(this.camera.zoomed(1.8 ** direction), 250);
  }

  fit() {
    this.move(this.camera.whole, 500);
  }

  refresh() {
    const words = this.spot ? this.describe(this.spot) : "";
    if (this.part("status").textContent !== words) this.part("status").textContent = words;
    this.part("clear").hidden = !this.chosen;
    this.root.ariaBusy = true;
    this.request ??= requestAnimationFrame(() => this.frame());
  }

  frame() {
    this.request = undefined;
    const { camera, backdrop, painter } = this;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!width || !height) return; // not on screen yet; a resize will follow
    camera.resize(width, height);
    if (this.visitIsDue && this.chosen) this.visit(this.chosen);
    this.visitIsDue = false;
    const now = performance.now();
    camera.advance(now);
    const moving = Boolean(camera.flight) || now - this.movedAt < REST;
    const ratio = Math.min(window.devicePixelRatio, 2);
    const finished = backdrop.work(painter, camera, ratio, moving);
    const context = pen(this.canvas, camera.view, ratio);
    backdrop.show(context, camera.view, painter.theme.background);
    // While the camera moves, names keep their sides: that is quicker, and they do not flicker.
    const { view } = camera;
    const { arranged, spot, labels } = this;
    const isRecent = moving ? now - arranged?.at < NAMES_KEPT : arranged?.view === view;
    if (!isRecent || arranged.spot !== spot || arranged.labels !== labels) {
      const names = this.arrangeNames(view, ratio, this.controlBoxes());
      this.arranged = { names, view, spot, labels, at: now };
    }
    this.foreground(context, view, this.arranged.names);
    if (finished && !moving) this.root.ariaBusy = this.data !== this.latest;
    else this.refresh();
  }

  controlBoxes() {
    return [...this.root.querySelectorAll(".finder, .tools, .status")].map((box) => ({
      left: box.offsetLeft,
      top: box.offsetTop,
      width: box.offsetWidth,
      height: box.offsetHeight,
    }));
  }

  arrangeNames(view, ratio, boxes) {
    const { spot, labels } = this;
    const [nodes, first] = spot ? [spot.nodes, 30] : [labels.order, labels.leaders + 12];
    return labels.arrange(view, ratio, nodes, first, boxes);
  }

  foreground(context, view, names) {
    const { spot, painter } = this;
    if (spot) {
      painter.spotlight(context, view, spot, spot === this.chosen ? 0.62 : 0.78);
      const ringed = spot.centre === null ? spot.nodes : [spot.centre];
      if (ringed.length <= 12) for (const node of ringed) painter.ring(context, view, node);
    }
    this.labels.write(context, view, names);
  }

  save() {
    const { view } = this.camera;
    const canvas = document.createElement("canvas");
    const size = { width: view.width, height: view.height + LEGEND_HEIGHT };
    const context = pen(canvas, size, SAVED_WIDTH / view.width);
    Array.from(this.painter.everything(context, view));
    this.foreground(context, view, this.arrangeNames(view, SAVED_WIDTH / view.width, []));
    paintLegend(context, view, this.painter);
    canvas.toBlob((picture) => download(picture, "network.png"));
  }
}

export default function mount({ data, parentElement, send }) {
  const root = parentElement.querySelector(".balancing-network");
  root.viewer ??= new Viewer(root);
  root.viewer.send = (choice) => send("choice", { ...choice, layout: data.layout });
  root.viewer.receive(data);
  return () => {
    if (!root.isConnected) root.viewer.watcher?.disconnect();
  };
}
