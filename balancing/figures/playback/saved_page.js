// Starts the player in a page that page.py saved.

import { Player } from "balancing/figures/playback/player.js";

const root = document.querySelector("main");
await new Player(root).load(root.dataset.film, root.dataset.scene);
root.firstChild.focus();
