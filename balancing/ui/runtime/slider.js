// A slider over uneven stops that reports each stop while it is still being dragged.
// url.py says what the data hold.
//
// One value at a time is on its way to the server. The next goes once the page shows the answer to
// that one, and it is the latest: stops that were passed meanwhile are never sent.

import { element } from "balancing/figures/browser/dom.js";

const LONGEST_WAIT = 2500; // milliseconds for an answer, after which the latest value goes anyway
const POLL = 8; // milliseconds

const newId = () => Math.random().toString(36).slice(2);
const pageIsBusy = () =>
  document.querySelector('[data-test-script-state="running"], .balancing-plot[data-outdated]');

class Slider {
  data = null;
  send = null;
  stops = [];
  gesture = null; // names the drag in progress
  waiting = null; // the value to send next
  sent = null; // the value whose answer is not on the page yet

  constructor(parent, { label, help, typed }) {
    const id = `slider-${newId()}`;
    this.range = element("input", { type: "range", min: 0, step: 1, id });
    this.label = element("label", { htmlFor: id, title: help ?? "" }, label);
    this.value = typed
      ? element("input", { type: "text", autocomplete: "off", spellcheck: false })
      : element("span", { ariaHidden: "true" });
    this.value.className = "value";
    if (help) this.range.setAttribute("aria-description", help);
    if (typed) this.listenToTheBox(label);
    this.range.addEventListener("pointerdown", () => this.beginDrag());
    this.range.addEventListener("input", () => {
      this.show(this.range.valueAsNumber);
      this.report(this.stops[this.range.valueAsNumber].spelled);
    });
    parent.append(element("div", { className: "slider" }, this.label, this.value, this.range));
  }

  listenToTheBox(label) {
    this.value.setAttribute("aria-label", `${label}, typed`);
    this.value.addEventListener("input", () => this.value.toggleAttribute("data-edited", true));
    this.value.addEventListener("change", () => {
      this.value.removeAttribute("data-edited");
      this.report(this.value.value);
    });
    this.value.addEventListener("blur", () => this.value.removeAttribute("data-edited"));
  }

  beginDrag() {
    this.gesture = newId();
    const ended = new AbortController();
    const end = () => {
      ended.abort();
      // A click on the track may move the thumb only after the pointer is up.
      setTimeout(() => {
        this.gesture = null;
        this.follow();
      });
    };
    for (const type of ["pointerup", "pointercancel"])
      window.addEventListener(type, end, { signal: ended.signal });
  }

  show(position) {
    const { shown, spelled } = this.stops[position];
    this.range.value = position;
    this.range.setAttribute("aria-valuetext", shown);
    this.range.style.setProperty("--filled", position / Math.max(this.stops.length - 1, 1));
    const box = this.value;
    if (!this.data.typed) box.textContent = shown;
    // Even setting the same text would move the caret of somebody who is about to type.
    else if (!box.hasAttribute("data-edited") && box.value !== spelled) box.value = spelled;
  }

  // Show the server's value, unless the visitor is ahead of it.
  follow() {
    if (this.gesture || this.waiting || this.sent) return;
    this.stops = this.data.stops;
    this.label.textContent = this.data.label;
    this.range.max = this.stops.length - 1;
    this.show(this.data.position);
  }

  report(text) {
    this.waiting = { text, id: newId(), gesture: this.gesture ?? newId() };
    if (!this.sent) this.sendInTurn();
  }

  async sendInTurn() {
    this.range.toggleAttribute("data-sending", true);
    while (this.waiting && this.range.isConnected) {
      [this.sent, this.waiting] = [this.waiting, null];
      this.send("move", this.sent);
      const deadline = performance.now() + LONGEST_WAIT;
      const isReceived = () => this.data.received === this.sent.id;
      while ((!isReceived() || pageIsBusy()) && performance.now() < deadline)
        await new Promise((resume) => setTimeout(resume, POLL));
      if (!isReceived()) this.waiting ??= this.sent;
    }
    this.sent = this.waiting = null;
    this.range.removeAttribute("data-sending");
    this.follow();
  }
}

export default function mount({ data, parentElement, send }) {
  const range = parentElement.querySelector('.slider [type="range"]');
  const slider = range?.slider ?? new Slider(parentElement, data);
  slider.range.slider = slider;
  slider.data = data;
  slider.send = send;
  slider.follow();
}
