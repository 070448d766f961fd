"""Generated stand-ins for real data, large enough to behave like it. Each is seeded."""

import numpy as np
import scipy.sparse as sp

from balancing.dataset import Dataset
from balancing.gallery.graphs import graph_dataset

_GROUP_SIZES = (480, 400, 340, 280, 230, 170)
_LINKS, _CROSSING = 14_000, 0.12  # links among the core nodes, and the share that may leave a group
_HUBS, _WITH_ONE_LEAF, _LEAVES = 60, 300, 3_100

_REGIONS = ("Alder", "Birch", "Cedar", "Elm", "Hazel", "Oak")
_TOWNS = "bridge brook bury by dale field ford gate ham hurst mere stead ton wick wood"
_ISLANDS = ("Gull Rock", "Seal Skerry")


def hubs_and_leaves(eps: float) -> Dataset:
    """A shuffled graph of 5,000 nodes in six groups, with a core, hubs, and pendant nodes.

    A core node with one pendant neighbour makes two blocks. A hub has many, and as it can be
    matched to only one of them, the graph needs γ.
    """
    rng = np.random.default_rng(5)
    groups = np.repeat(np.arange(len(_GROUP_SIZES)), _GROUP_SIZES)
    core = groups.size
    appeal = rng.lognormal(0, 0.5, core)
    special = rng.permutation(core)[: _HUBS + _WITH_ONE_LEAF]
    hubs, hub_size = special[:_HUBS], 1 / np.arange(2, _HUBS + 2)
    appeal[hubs] = 4 + 60 * hub_size

    starts = np.append(np.tile(np.arange(core), 3), rng.choice(core, _LINKS - 3 * core))
    ends = rng.choice(core, _LINKS, p=appeal / appeal.sum())
    stays = rng.random(_LINKS) > _CROSSING
    for group in range(len(_GROUP_SIZES)):
        chance, inside = appeal * (groups == group), stays & (groups[starts] == group)
        ends[inside] = rng.choice(core, inside.sum(), p=chance / chance.sum())
    crowd = rng.choice(hubs, _LEAVES - _WITH_ONE_LEAF, p=hub_size / hub_size.sum())
    parents = np.append(special[_HUBS:], crowd)
    starts, ends = np.append(starts, core + np.arange(_LEAVES)), np.append(ends, parents)
    groups = np.append(groups, groups[parents])

    n = groups.size
    weights = np.where(groups[starts] == groups[ends], 1.0, eps) * (starts != ends)
    place = rng.permutation(n)
    pairs, first = np.unique(np.sort(place[[starts, ends]], axis=0), axis=1, return_index=True)
    upper = sp.csr_array((weights[first], tuple(pairs)), shape=(n, n))
    roles = np.where(np.arange(n) < core, "core", "leaf")
    roles[hubs] = "hub"
    order = np.argsort(place)
    labels = [f"{role} {i + 1}" for i, role in enumerate(roles[order])]
    attributes = {"group": (groups[order] + 1).tolist(), "role": roles[order].tolist()}
    return graph_dataset("Hubs and leaves", upper + upper.T, labels, attributes)


def contact_map(eps: float) -> Dataset:
    """Counts of contacts between 240 bins of three chromosomes, as a Hi-C experiment gives them.

    Contacts fall with distance and rise within domains and compartments. Each bin is seen with a
    bias of its own, which balancing removes, and a few bins are hardly seen at all.
    """
    rng = np.random.default_rng(6)
    sizes = (110, 80, 50)
    chromosome = np.repeat(np.arange(len(sizes)), sizes)
    position = np.concatenate([np.arange(size) for size in sizes])
    domain = np.cumsum((rng.random(position.size) < 1 / 12) | (position == 0))
    compartment = rng.integers(0, 2, domain.max() + 1)[domain]
    together = chromosome[:, None] == chromosome
    rate = np.where(together, 600 / (1 + abs(position[:, None] - position)) ** 1.1, 1.0)
    rate *= (1 + (domain[:, None] == domain)) * (1 + (compartment[:, None] == compartment))
    bias = rng.lognormal(0, 0.45, position.size)
    bias[[47, 48, 49, 141, 142, 208]] = 0.0006
    upper = np.triu(rng.poisson(rate * np.outer(bias, bias)), 1)
    counts = upper + upper.T + np.diag(1 + rng.poisson(rate.diagonal() * bias**2))
    names = [f"chr{i + 1}" for i in chromosome]
    labels = [f"{name}:{i}-{i + 1}Mb" for name, i in zip(names, position, strict=True)]
    values = counts * np.where(together, 1.0, eps)
    return graph_dataset("Contact map", values, labels, {"chrom": [*names]})


def air_routes(eps: float) -> Dataset:
    """Made-up weekly passengers between 98 airports in six regions, each with one hub.

    Traffic grows with the sizes of both airports, so the heaviest routes all touch a hub. For their
    size, though, neighbouring towns trade the most. Two islands are served by one town
    alone, so equal totals cannot be met.
    """
    rng = np.random.default_rng(7)
    endings = [" International", *_TOWNS.split()]
    labels = [*(name + ending for name in _REGIONS for ending in endings), *_ISLANDS]
    kinds = np.array((["hub"] + ["town"] * (len(endings) - 1)) * len(_REGIONS) + ["island"] * 2)
    region = np.arange(kinds.size) // len(endings) % len(_REGIONS)
    hub, town, island = kinds == "hub", kinds == "town", kinds == "island"
    size = rng.lognormal(0, 0.5, kinds.size) * np.select([hub, town], [120, 1], 0.2)
    place = 3 * np.exp(2j * np.pi * region / len(_REGIONS))
    place += ~hub * np.sqrt(rng.random(kinds.size)) * np.exp(2j * np.pi * rng.random(kinds.size))
    distance, together = np.abs(place[:, None] - place), region[:, None] == region

    chance = np.outer(town, town) * np.where(together, np.exp(-((distance / 0.9) ** 2)), 0.004)
    chance += np.outer(hub, ~island) * np.where(together | hub, 1, 0.6 * size.clip(max=1.5))
    flown = rng.random(chance.shape) < chance
    flown[island, labels.index("Alderwick")] = True
    traffic = 60 * np.outer(size, size) / (0.5 + distance) * rng.lognormal(0, 0.4, chance.shape)
    upper = np.triu(np.ceil(traffic) * (flown | flown.T), 1) * np.where(together, 1.0, eps)
    attributes = {"region": [_REGIONS[i] for i in region], "kind": kinds.tolist()}
    return graph_dataset("Air routes", upper + upper.T, labels, attributes)
