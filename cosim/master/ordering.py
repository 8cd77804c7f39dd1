"""Order the slaves by their connections, and find the loops that must be iterated."""

import graphlib
from dataclasses import dataclass

from cosim.master.graph import Node


@dataclass(frozen=True)
class Group:
    """Slaves that are stepped in this order. `torn` lists the outputs that are read before they are written."""

    nodes: list[Node]
    torn: list[str]


def order(nodes: list[Node]) -> list[Group]:
    """Return the groups in an order in which each needs only earlier ones."""
    by_name = {node.name: node for node in nodes}
    reads = {
        node.name: {
            source: owner
            for name, source in node.links(by_name).items()
            if (owner := source.partition(".")[0]) in by_name and name not in node.sensed(by_name)
        }
        for node in nodes
    }
    upstream = {name: _reachable(name, reads) for name in by_name}
    loops = {
        name: tuple(
            other for other in by_name if other == name or (other in upstream[name] and name in upstream[other])
        )
        for name in by_name
    }
    needs = {
        loop: [loops[owner] for name in loop for owner in reads[name].values() if owner not in loop]
        for loop in loops.values()
    }
    groups = []
    for loop in graphlib.TopologicalSorter(needs).static_order():
        names, torn = min((_tear(loop, first, reads) for first in loop), key=lambda choice: len(choice[1]))
        groups.append(Group([by_name[name] for name in names], torn))
    return groups


def _reachable(name: str, reads: dict[str, dict[str, str]]) -> set[str]:
    found: set[str] = set()
    waiting = [name]
    while waiting:
        fresh = set(reads[waiting.pop()].values()) - found
        found |= fresh
        waiting += fresh
    return found


def _tear(loop: tuple[str, ...], first: str, reads: dict[str, dict[str, str]]) -> tuple[list[str], list[str]]:
    """Go through a loop from `first`, always to the slave that needs the fewest further guesses."""
    names: list[str] = []
    torn: list[str] = []
    left = list(loop)

    def guesses(name: str) -> list[str]:
        return [source for source, owner in reads[name].items() if owner in left and source not in torn]

    while left:
        name = min(left, key=lambda other: len(guesses(other))) if names else first
        torn += guesses(name)
        names.append(name)
        left.remove(name)
    return names, torn
