// The viewer: what is shown, pointed at and chosen. __init__.py says what the data hold.

import { unpack } from "balancing/figures/browser/packing.js";
import { BackboneSlider } from "balancing/ui/widgets/network/backbone_slider.js";
import { Backdrop } from "balancing/ui/widgets/network/backdrop.js";
import { Camera } from "balancing/ui/widgets/network/camera.js";
import { followKeys, followPointers } from "balancing/ui/widgets/network/gestures.js";
import { Labels } from "balancing/ui/widgets/network/labels.js";
import { showLegend } from "balancing/ui/widgets/network/legend.js";
import { Painter, sizedContext } from "balancing/ui/widgets/network/painter.js";
import { SaveMenu } from "balancing/ui/widgets/network/saving.js";
import { NetworkScene } from "balancing/ui/widgets/network/scene.js";
import { followSearch } from "balancing/ui/widgets/network/search.js";

const REST = 90; // milliseconds without a move, after which the camera counts as resting
const NAMES_KEPT = 500; // milliseconds

class Viewer {
  given = {};
  pointed = null;
  previewed = null;

  constructor(root) {
    this.root = root;
    this.canvas = root.querySelector("canvas");
    this.slider = new BackboneSlider(this);
  }

  // Starts to follow the visitor and the window, once there is something to show.
  listen() {
    const { root } = this;
    this.saveMenu = new SaveMenu(this);
    followPointers(this.canvas, this);
    followKeys(this.canvas, this);
    followSearch(this.part("search"), this.part("matches"), this);
    this.part("in").onclick = () => this.zoom(1);
    this.part("out").onclick = () => this.zoom(-1);
    this.part("fit").onclick = () => this.fit();
    this.part("back").onclick = () => this.send("group", null);
    this.part("clear").onclick = () => this.choose(null);
    root.onkeydown = (event) => {
      if (event.key !== "Escape" || !this.highlight) return;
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
    this.saveMenu.deliver(data.file);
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
    if (changed("scene", "coloring", "weights", "theme")) {
      this.painter = new Painter(this.scene, this.coloring, data.weights, theme);
      this.labels = new Labels(this.painter);
    }
    this.slider.update(data.backbone);
    this.thin();
    if (changed("layout", "mark") || (changed("coloring") && !data.mark)) this.adopt(data.mark);
    this.canvas.ariaLabel = data.description;
    this.part("back").hidden = !data.opened;
    this.refresh();
  }

  // Shows as many links as the slider says.
  thin() {
    const { kept = null, removed } = this.slider;
    if (kept === this.painter.kept) return;
    this.painter = this.painter.thinned(kept, removed);
    if (Number.isInteger(this.chosen?.centre)) this.chosen = this.around(this.chosen.centre);
    this.point(null);
    this.refresh();
  }

  // Shows the page's selection, and flies to it unless it was made here.
  adopt(mark) {
    const node = mark?.node ?? null;
    const known = node !== null && node === this.chosen?.centre && this.chosen.scene === this.scene;
    if (node === null) this.chosen = mark && { ...this.among(mark.nodes, mark.words), ...mark };
    else this.chosen = this.around(node);
    this.visitIsDue = Boolean(mark) && !known;
  }

  // A highlight stands out from the rest: nodes, their links, and words that say what they are.
  around(centre) {
    const { scene } = this;
    const links = scene.linksAt[centre].filter((link) => this.painter.keeps(link));
    return { scene, centre, nodes: [centre, ...scene.neighbours(centre, links)], links };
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

  get highlight() {
    return this.pointed === null ? (this.previewed ?? this.chosen) : this.pointedHighlight;
  }

  describe({ centre, words, links }) {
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
    const kept = this.slider.removed ? ` (${links.length.toLocaleString("en")} kept)` : "";
    const neighbours = `${count(counts[centre], "neighbour")}${kept}`;
    return `${nodeNames[centre]} · ${neighbours} · ${title} ${value}${doubt}`;
  }

  nodeAt(x, y, reach) {
    return this.painter.nodeAt(this.camera.view, x, y, reach);
  }

  point(node) {
    if (node === this.pointed) return;
    this.pointed = node;
    this.pointedHighlight = node === null ? null : this.around(node);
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
    this.send("node", node);
    return travel ? this.visit(this.chosen) : this.refresh();
  }

  chooseShade(shade) {
    if (this.coloring.groups) return this.send("group", this.coloring.groups[shade]);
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
    const words = this.data.notice || (this.highlight ? this.describe(this.highlight) : "");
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
    const context = sizedContext(this.canvas, camera.view, ratio);
    backdrop.show(context, camera.view, painter.theme.background);
    // While the camera moves, names keep their sides: that is quicker, and they do not flicker.
    const { view } = camera;
    const { arranged, highlight, labels } = this;
    const isRecent = moving ? now - arranged?.at < NAMES_KEPT : arranged?.view === view;
    if (!isRecent || arranged.highlight !== highlight || arranged.labels !== labels) {
      const names = this.arrangeNames(view, ratio, this.controlBoxes());
      this.arranged = { names, view, highlight, labels, at: now };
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
    const { highlight, labels } = this;
    const [nodes, first] = highlight ? [highlight.nodes, 30] : [labels.order, labels.leaders + 12];
    return labels.arrange(view, ratio, nodes, first, boxes);
  }

  foreground(context, view, names) {
    const { highlight, painter } = this;
    if (highlight) {
      painter.spotlight(context, view, highlight, highlight === this.chosen ? 0.62 : 0.78);
      const ringed = highlight.centre === null ? highlight.nodes : [highlight.centre];
      if (ringed.length <= 12) for (const node of ringed) painter.ring(context, view, node);
    }
    this.labels.write(context, view, names);
  }
}

export default function mount({ data, parentElement, send }) {
  const root = parentElement.querySelector(".balancing-network");
  root.viewer ??= new Viewer(root);
  root.viewer.send = (event, value) => send(event, { value, layout: root.viewer.data.layout });
  root.viewer.receive(data);
  return () => {
    if (!root.isConnected) root.viewer.watcher?.disconnect();
  };
}
