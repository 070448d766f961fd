// The clock, the buttons and the keys. Once a film is loaded, nothing is asked of any server.

import { download, element } from "balancing/figures/browser/dom.js";
import { unpack } from "balancing/figures/browser/packing.js";
import {
  buildControls,
  coloredText,
  SPEEDS,
  tableOf,
} from "balancing/figures/playback/controls.js";
import { clamp } from "balancing/figures/playback/drawing.js";
import { Gif } from "balancing/figures/playback/gif.js";
import { SceneCanvas, zoomFor } from "balancing/figures/playback/scene_canvas.js";

const REDUCED_MOTION = matchMedia("(prefers-reduced-motion: reduce)");
const DARK = matchMedia("(prefers-color-scheme: dark)");
const GLIDE = 0.07; // seconds; the time constant with which one frame gives way to the next
const STILLS = 12; // pictures that Play shows in turn when motion is to be reduced
const GIF = { width: 1200, height: 580, frames: 80, hundredths: 10, rest: 150 };

export class Player {
  position = 0; // along the log scale of products, from 0 to 1
  playing = false;
  updating = false; // whether another film will soon replace this one
  clocks = new Map(); // by the key of a scene, the products at which it was left

  constructor(parent) {
    const parts = buildControls(parent);
    this.parts = parts;
    parts.play.onclick = () => this.setPlaying(!this.playing);
    parts.back.onclick = () => this.step(-1);
    parts.forward.onclick = () => this.step(1);
    parts.scrubber.oninput = () => this.seek(parts.scrubber.valueAsNumber);
    parts.figures.onclick = () => this.showTables(parts.tables.hidden);
    parts.gif.onclick = () => this.saveGif();
    parts.canvas.onmousemove = (event) => this.nameCell(event);
    parts.root.onkeydown = (event) => this.press(event);
    parts.root.setAttribute("aria-busy", true);
    new ResizeObserver(() => this.refresh()).observe(parts.canvas);
    DARK.onchange = () => this.refresh();
  }

  /** Show a film that film.py packed. A later one takes over at the same place on the clock. */
  async load(packed, scene) {
    if (packed === this.packed) return this.refresh();
    this.wanted ??= scene;
    this.packed = packed;
    const film = await unpack(packed);
    if (packed !== this.packed) return undefined;
    this.film = film;
    const buttons = film.scenes.map(({ title, key }, k) =>
      element("button", { title: `Key ${k + 1}`, onclick: () => this.choose(key) }, title),
    );
    // Later films have the same scenes, and new buttons would lose the focus.
    if (!this.parts.scenes.firstChild) this.parts.scenes.append(...buttons);
    return this.show(this.wanted);
  }

  choose(key) {
    this.show(key);
    this.onScene?.(key);
  }

  show(key) {
    const { parts, film } = this;
    const scene = film.scenes.find((x) => x.key === key) ?? film.scenes[0];
    const empty = !scene.panels.length;
    if (this.picture) {
      const products = this.position < 1 ? this.picture.productsAt(this.position) : Infinity;
      this.clocks.set(this.scene.key, products);
    }
    this.scene = scene;
    this.wanted = scene.key;
    this.picture = empty ? undefined : new SceneCanvas(scene, film.colors);
    if (this.picture) {
      const products = this.clocks.get(scene.key) ?? (scene.opensAtEnd ? Infinity : 0);
      this.position = clamp(this.picture.positionOf(products), this.picture.earliest, 1);
    }
    for (const [k, button] of [...parts.scenes.children].entries())
      button.setAttribute("aria-pressed", film.scenes[k] === scene);
    parts.notice.hidden = !empty;
    parts.caption.hidden = empty || !scene.lead.length;
    parts[empty ? "notice" : "lead"].replaceChildren(...coloredText(scene.lead));
    parts.detail.replaceChildren(...coloredText(scene.detail));
    parts.tables.replaceChildren(...scene.tables.map(tableOf));
    for (const name of ["play", "back", "forward", "scrubber", "figures", "gif"])
      parts[name].disabled = empty;
    if (empty) this.showTables(false);
    if (parts.root.querySelector(":focus:disabled")) parts.root.focus();
    this.setPlaying(this.playing && !empty);
  }

  showTables(on) {
    this.parts.tables.hidden = !on;
    this.parts.figures.setAttribute("aria-pressed", on);
  }

  setPlaying(on) {
    if (on && !this.playing && this.position >= 1) this.position = this.picture?.earliest ?? 0;
    this.playing = on && Boolean(this.picture);
    this.parts.play.lastElementChild.textContent = this.playing ? "Pause" : "Play";
    this.parts.root.toggleAttribute("data-playing", this.playing);
    if (this.picture && !this.playing) {
      const words = this.picture.describe(this.position);
      this.parts.scrubber.setAttribute("aria-valuetext", words);
      this.parts.canvas.setAttribute("aria-label", `${this.scene.title}. ${words}.`);
      this.parts.spoken.textContent = document.activeElement === this.parts.scrubber ? "" : words;
    }
    this.parts.canvas.hidden = !this.picture;
    this.refresh();
  }

  seek(position) {
    this.position = Math.max(position, this.picture?.earliest ?? 0);
    this.setPlaying(false);
  }

  /** Go to the next or the previous moment at which a picture changes. */
  step(direction) {
    if (!this.picture) return;
    const { stops } = this.picture;
    const now = this.picture.productsAt(this.position);
    const stop = direction > 0 ? stops.find((x) => x > now) : stops.findLast((x) => x < now);
    this.seek(stop === undefined ? Number(direction > 0) : this.picture.positionOf(stop));
  }

  press(event) {
    const { key, target } = event;
    const { speed, tables } = this.parts;
    const faster = (by) => {
      speed.selectedIndex = clamp(speed.selectedIndex + by, 0, SPEEDS.length - 1);
    };
    const scenes = this.film?.scenes.map((scene, k) => [k + 1, () => this.choose(scene.key)]) ?? [];
    const action = {
      " ": () => this.setPlaying(!this.playing),
      ArrowLeft: () => this.step(-1),
      PageUp: () => this.step(-1),
      ArrowRight: () => this.step(1),
      PageDown: () => this.step(1),
      Home: () => this.seek(0),
      End: () => this.seek(1),
      "+": () => faster(1),
      "=": () => faster(1),
      "-": () => faster(-1),
      ...Object.fromEntries(scenes),
    }[key];
    const native = [speed, tables].includes(target) || (key === " " && target.matches("button"));
    if (!action || native || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  /** Draw, and go on drawing while the film plays or a frame is still gliding into place. */
  refresh() {
    this.parts.root.setAttribute("aria-busy", !this.film || this.updating);
    const style = getComputedStyle(this.parts.root);
    this.look = { ink: style.color, paper: style.backgroundColor, font: style.fontFamily };
    this.settled = performance.now() + (REDUCED_MOTION.matches ? 0 : 6000 * GLIDE);
    if (this.lastTick) return;
    this.lastTick = performance.now();
    requestAnimationFrame(() => this.tick());
  }

  tick() {
    const now = performance.now();
    const seconds = Math.min((now - this.lastTick) / 1000, 0.25);
    this.lastTick = now;
    if (this.playing) {
      const advance = (seconds * this.parts.speed.value) / this.scene.seconds;
      this.position = Math.min(this.position + advance, 1);
      if (this.position === 1) this.setPlaying(false);
    }
    const moving = this.parts.root.isConnected && (this.playing || now < this.settled);
    if (this.picture)
      this.paint(moving && !REDUCED_MOTION.matches ? 1 - Math.exp(-seconds / GLIDE) : 1);
    if (moving) requestAnimationFrame(() => this.tick());
    else this.lastTick = undefined;
  }

  paint(blend) {
    const { canvas, scrubber } = this.parts;
    const size = [canvas.clientWidth, canvas.clientHeight];
    const [width, height] = size.map((pixels) => Math.round(pixels * devicePixelRatio));
    if (!width || !height) return;
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    this.zoom = zoomFor(...size);
    const stills = REDUCED_MOTION.matches && this.playing;
    const still = Math.floor(this.position * STILLS) / STILLS;
    const position = stills ? Math.max(still, this.picture.earliest) : this.position;
    const margins = this.picture.draw(
      canvas,
      this.zoom * devicePixelRatio,
      this.look,
      position,
      blend,
    );
    scrubber.value = position;
    scrubber.style.marginInline = margins
      .map((margin) => `calc(${margin * this.zoom}px - 0.5em)`)
      .join(" ");
  }

  nameCell({ offsetX, offsetY }) {
    const point = [offsetX / this.zoom, offsetY / this.zoom];
    const names = this.picture.panels.map((panel) => panel.box && panel.namesAt?.(...point));
    this.parts.canvas.title = names.find(Boolean) ?? "";
  }

  async saveGif() {
    const { gif: button } = this.parts;
    if (this.saving) return;
    this.saving = true;
    const { width, height, frames, hundredths, rest } = GIF;
    const zoom = zoomFor(width, height);
    const name = `playback-${this.scene.key}.gif`;
    const picture = new SceneCanvas(this.scene, this.film.colors);
    const canvas = new OffscreenCanvas(width, height);
    const context = canvas.getContext("2d", { willReadFrequently: true });
    const pixels = (share) => {
      picture.draw(canvas, zoom, this.look, picture.earliest + share * (1 - picture.earliest));
      return context.getImageData(0, 0, width, height).data;
    };
    const gif = new Gif(width, height, [0, 0.25, 0.5, 0.75, 1].map(pixels));
    const delay = Math.round(hundredths / this.parts.speed.value);
    for (let frame = 0; frame <= frames; frame++) {
      gif.add(pixels(frame / frames), frame % frames ? delay : rest);
      button.textContent = `${Math.round((100 * frame) / frames)}%`;
      await new Promise((resume) => setTimeout(resume));
    }
    download(gif.blob(), name);
    button.textContent = "Save GIF";
    this.saving = false;
  }
}
