// The player as a component of the app.

import { element } from "balancing/figures/browser/dom.js";
import { Player } from "balancing/figures/playback/player.js";

export default function mount({ data, parentElement, send }) {
  const stage =
    parentElement.querySelector(".stage") ??
    parentElement.appendChild(element("div", { className: "stage" }));
  const frame = stage.closest('[class*="st-key-chart-"]');
  frame.dataset.player = data.look;
  stage.player ??= new Player(stage);
  stage.player.onScene = (key) => send("scene", key);
  stage.player.updating = data.updating;
  stage.player.load(data.film, data.scene);
  return () => stage.isConnected || frame.removeAttribute("data-player");
}
