// The box that finds a node by its name. Names only ever become text, never markup.

import { element } from "balancing/figures/browser/dom.js";

const MATCHES = 8;

export function followSearch(input, list, viewer) {
  let options = [];
  let active = 0;

  function matches(words) {
    const { scene } = viewer;
    const nodes = scene.ofGroups ? [] : scene.search(words);
    const found = nodes.slice(0, MATCHES).map((node) => ({
      text: scene.names[node],
      take: () => viewer.choose(node, true),
    }));
    if (nodes.length > MATCHES)
      found.push({ text: `and ${(nodes.length - MATCHES).toLocaleString("en")} more` });
    if (!scene.complete) {
      const everywhere = {
        text: `Look for “${words}” in all groups`,
        take: () => viewer.send("find", words),
      };
      // A name that is only part of those here may be the whole of one elsewhere.
      found.splice(scene.names[nodes[0]] === words ? found.length : 0, 0, everywhere);
    }
    return found.length ? found : [{ text: `No node's name contains “${words}”` }];
  }

  function show(next) {
    options = next;
    const items = options.map(({ text, take }, i) =>
      element(
        "li",
        {
          id: `${list.id}-${i}`,
          role: "option",
          ariaSelected: i === active && !!take,
          ariaDisabled: !take,
        },
        text,
      ),
    );
    list.replaceChildren(...items);
    input.ariaExpanded = items.length > 0;
    input.setAttribute("aria-activedescendant", items[active]?.id ?? "");
  }

  function take(option) {
    if (!option?.take) return;
    option.take();
    input.value = "";
    viewer.canvas.focus({ preventScroll: true });
  }

  input.oninput = input.onfocus = () => {
    active = 0;
    show(input.value.trim() ? matches(input.value.trim()) : []);
  };
  input.onblur = () => show([]);
  input.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter") take(options[active]);
    else if (event.key === "Escape") viewer.canvas.focus({ preventScroll: true });
    else if (step && options.length) {
      active = (active + step + options.length) % options.length;
      show(options);
    } else return;
    event.preventDefault();
    event.stopPropagation();
  };
  list.onmousedown = (event) => {
    event.preventDefault(); // or the list would close before the click
    take(options[[...list.children].indexOf(event.target)]);
  };
}
