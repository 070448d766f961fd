// The nodes and links that the server sent, and the questions that the viewer asks of them.

// The numbers from 0 to count − 1, in a list for each value of keyOf.
export function sortedInto(count, keyOf) {
  const lists = new Map();
  for (let i = 0; i < count; i++) {
    const key = keyOf(i);
    if (lists.has(key)) lists.get(key).push(i);
    else lists.set(key, [i]);
  }
  return lists;
}

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// Nodes are numbered from the most important down.
export class NetworkScene {
  constructor(fields) {
    Object.assign(this, fields);
    this.size = this.names.length;
    this.linksAt = this.names.map(() => []);
    this.sources.forEach((source, link) => {
      this.linksAt[source].push(link);
      this.linksAt[this.targets[link]].push(link);
    });
  }

  // The other ends of some of a node's links, the most important first.
  neighbours(node, links) {
    const others = links.map((link) => this.sources[link] + this.targets[link] - node);
    return others.sort((a, b) => a - b);
  }

  // The least box around these nodes.
  bounds(nodes = this.names.keys()) {
    const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
    for (const node of nodes) {
      const radius = this.radii[node];
      box.left = Math.min(box.left, this.x[node] - radius);
      box.right = Math.max(box.right, this.x[node] + radius);
      box.top = Math.min(box.top, this.y[node] - radius);
      box.bottom = Math.max(box.bottom, this.y[node] + radius);
    }
    return box;
  }

  // The nodes whose names contain these words, whatever the case and accents: whole names first,
  // then those that begin so.
  search(words) {
    this.foldedNames ??= this.names.map(folded);
    const wanted = folded(words.trim());
    const ranks = [[], [], []];
    this.foldedNames.forEach((name, node) => {
      const at = name.indexOf(wanted);
      if (at >= 0) ranks[name === wanted ? 0 : at ? 2 : 1].push(node);
    });
    return ranks.flat();
  }
}
