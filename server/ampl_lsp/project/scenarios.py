"""Grouping a model's data files: those that assign the same names are separate scenarios."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Protocol

from ampl_lsp.project.links import Link, distance, likeness
from ampl_lsp.project.outline import Outline

_MOST_RIVALS = 4


class Judge(Protocol):
    def best(self, links: Sequence[Link]) -> Link:
        """The first of those with the fewest findings."""

    def lacks_data(self, link: Link) -> bool: ...
    def undeclared(self, link: Link) -> frozenset[str]: ...


def scenarios(
    free: Sequence[str],
    taken: Sequence[str],
    outlines: Mapping[str, Outline],
    link: Callable[[tuple[str, ...]], Link],
    judge: Judge,
    preferred: Collection[str],
) -> list[Link]:
    """Links that cover all `free` files. Those `taken` by a script may still complete them."""

    def names(path: str) -> frozenset[str]:
        return outlines[path].assigned

    def linked(group: Sequence[str]) -> Link:
        """Commands come last, as they may use any of the data."""
        return link(tuple(sorted(group, key=lambda path: (bool(outlines[path].supplied), path))))

    found: list[Link] = []
    covered = set(taken)
    for seed in sorted(free, key=lambda path: (path not in preferred, len(names(path)), path)):
        if seed in covered:
            continue
        group, given = [seed], set(names(seed))
        waiting = [path for path in (*free, *taken) if path != seed and names(path)]
        waiting = [path for path in waiting if given.isdisjoint(names(path))]
        waiting.sort(
            key=lambda path: (path not in preferred, distance(seed, path), -likeness(seed, path))
        )
        while waiting:
            first = waiting[0]
            rivals = [
                path
                for path in waiting
                if names(path) & names(first)
                and (path in preferred, distance(seed, path))
                == (first in preferred, distance(seed, first))
            ][:_MOST_RIVALS]
            if covered.issuperset(rivals) and not judge.lacks_data(linked(group)):
                waiting = [path for path in waiting if path not in covered]
                continue
            options = [linked([*group, rival]) for rival in rivals]
            choice = rivals[options.index(judge.best(options))]
            group.append(choice)
            given |= names(choice)
            waiting = [path for path in waiting if given.isdisjoint(names(path))]
        covered.update(group)
        found.append(linked(group))
    return sorted(found, key=lambda each: each.paths)
