// The player as a component of the app.

import { element } from "balancing/figures/browser/dom.js";
import { Player } from "balancing/figures/playback/player.js";

export default function mount({ data, parentElement, send }) {
  const stage =
    parentElement.querySelector(".stage") ??
    parentElement.appendChild(element("div", { className: "stage" }));
  stage.closest('[class*="st-key-chart-"]').dataset.player = data.look;
  stage.player ??= new Player(stage);
  stage.player.onScene = (key) => send("scene", key);
  stage.player.load(data.film, data.scene);
}
