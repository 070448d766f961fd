// Keeps panning and zooming smooth however many links there are. The network is painted off screen,
// a slice of time in each frame. Until that is done, the last painting is shown moved and stretched,
// with a painting of the whole scene behind it to fill the edges.

import { sizedContext } from "balancing/ui/widgets/network/painter.js";

const SLICE = { moving: 5, resting: 24 }; // milliseconds of painting in a frame
const SLOW = 120; // a painting that takes longer waits until the camera rests

export class Backdrop {
  cost = 0;

  // Paints for a while, and says whether all is up to date.
  work(painter, camera, ratio, moving) {
    const fits = (sheet, view) =>
      sheet?.painter === painter && sheet.ratio === ratio && (!view || sheet.view === view);
    const outdated = !fits(this.sharp, camera.view);
    if (!outdated && fits(this.whole, camera.whole)) return true;
    if (moving && this.cost > SLOW && this.sharp) return false;
    const view = outdated ? camera.view : camera.whole;
    if (!fits(this.draft, moving ? undefined : view)) this.begin(painter, view, ratio);
    const { draft } = this;
    const start = performance.now();
    let done = false;
    while (!done && performance.now() - start < SLICE[moving ? "moving" : "resting"]) {
      done = draft.steps.next().done;
      draft.context.getImageData(0, 0, 1, 1); // or the browser would put all painting off
    }
    draft.cost += performance.now() - start;
    if (done) this.finish(draft.view === camera.whole, outdated);
    return false;
  }

  begin(painter, view, ratio) {
    const canvas = this.draft?.canvas ?? this.spare ?? document.createElement("canvas");
    const context = sizedContext(canvas, view, ratio);
    const steps = painter.everything(context, view);
    this.draft = { painter, view, ratio, canvas, context, steps, cost: 0 };
    this.spare = undefined;
  }

  finish(isWhole, isSharp) {
    const replaced = this.sharp;
    if (isWhole) this.whole = this.draft;
    if (isSharp) this.sharp = this.draft;
    if (replaced !== this.sharp && replaced !== this.whole) this.spare = replaced?.canvas;
    this.cost = this.draft.cost;
    this.draft = undefined;
  }

  show(context, view, background) {
    const sheets = new Set([this.whole, this.sharp ?? this.draft].filter(Boolean));
    const boxes = [...sheets].map(({ canvas, view: then }) => {
      const stretch = view.scale / then.scale;
      const [x, y] = [view.screenX(then.left), view.screenY(then.top)];
      return [canvas, x, y, then.width * stretch, then.height * stretch];
    });
    const covers = ([, x, y, width, height]) =>
      Math.max(x, y, view.width - x - width, view.height - y - height) < 0.5;
    const first = boxes.findLastIndex(covers);
    context.fillStyle = background;
    if (first < 0) context.fillRect(0, 0, view.width, view.height);
    context.imageSmoothingEnabled = false; // several times quicker, and seen only in passing
    for (const box of boxes.slice(Math.max(first, 0))) context.drawImage(...box);
  }
}
