// The menu that saves what is in view. The server draws the file, and sends it with the next data.

import { download } from "balancing/figures/browser/dom.js";
import { unpack } from "balancing/figures/browser/packing.js";

export class SaveMenu {
  constructor(viewer) {
    this.viewer = viewer;
    this.button = viewer.part("save");
    this.menu = viewer.part("formats");
    const around = this.button.parentElement;
    this.button.onclick = () => this.setOpen(this.menu.hidden);
    for (const item of this.menu.children) item.onclick = () => this.ask(item.value);
    around.addEventListener("focusout", ({ relatedTarget }) => {
      if (!around.contains(relatedTarget) && !around.matches(":hover")) this.setOpen(false);
    });
    around.onkeydown = (event) => {
      if (event.key !== "Escape" || this.menu.hidden) return;
      event.stopPropagation();
      this.button.focus();
      this.setOpen(false);
    };
  }

  setOpen(open) {
    this.menu.hidden = !open;
    this.button.ariaExpanded = open;
  }

  ask(format) {
    const { camera, chosen, painter } = this.viewer;
    const { left, top, width, height, scale } = camera.goal;
    const part = [left, top, left + width / scale, top + height / scale];
    this.button.focus();
    this.setOpen(false);
    this.viewer.send("save", {
      format,
      part: camera.goal === camera.whole ? null : part,
      selected: chosen?.nodes ?? [],
      isLink: Boolean(chosen?.isLink),
      kept: painter.kept,
      id: Date.now(),
    });
  }

  async deliver(file) {
    if (!file || file.id === this.delivered) return;
    this.delivered = file.id;
    download(new Blob([(await unpack(file.packed)).content]), file.name);
    this.viewer.send("saved", file.id);
  }
}
