// The slider that thins the network. It acts at once, and tells the server when it comes to rest.

const REST = 250; // milliseconds, so that a run of arrow keys is reported once

export class BackboneSlider {
  reported = new Set(); // numbers of links on their way to the server and back

  constructor(viewer) {
    this.viewer = viewer;
    this.input = viewer.part("backbone");
    this.input.oninput = () => {
      clearTimeout(this.timer);
      this.kept = this.stops[this.input.valueAsNumber];
      this.isAhead = true;
      this.show();
      viewer.thin();
    };
    // A drag that ends where it began is no change, but it must end the visitor's lead too.
    for (const event of ["change", "pointerup"])
      this.input.addEventListener(event, () => {
        clearTimeout(this.timer);
        this.timer = setTimeout(() => this.isAhead && this.report(), REST);
      });
  }

  /** Take the server's stops, and its number of links unless the visitor has moved on since. */
  update(backbone) {
    this.input.closest(".backbone").hidden = !backbone;
    if (!backbone) {
      Object.assign(this, { stops: undefined, kept: undefined });
      return;
    }
    const { stops, captions, kept } = backbone;
    const isNew = kept !== this.given && !this.reported.has(kept);
    if (!stops.includes(this.kept) || (isNew && !this.isAhead)) this.kept = kept;
    if (kept === this.kept) this.reported.clear();
    Object.assign(this, { stops, captions, given: kept });
    Object.assign(this.input, { max: stops.length - 1, disabled: stops.length === 1 });
    this.input.value = stops.indexOf(this.kept);
    this.show();
  }

  /** The share of all links that is taken away. */
  get removed() {
    return this.stops ? 1 - this.kept / this.stops.at(-1) : 0;
  }

  show() {
    const caption = this.captions[this.input.valueAsNumber];
    this.viewer.part("kept").textContent = caption;
    this.input.ariaValueText = caption;
  }

  report() {
    this.isAhead = false;
    this.reported.add(this.kept);
    this.viewer.send("thin", this.kept);
  }
}
