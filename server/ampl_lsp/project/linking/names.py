"""Which files mention a name, and what a file would say without its misspellings."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import chain

from ampl_lsp.project.links import NEAR, distance
from ampl_lsp.project.outline import Outline
from ampl_lsp.project.shapes import Shape
from ampl_lsp.text.wording import closest

MOST_REMEMBERED = 32  # Answers; like files side by side ask the same in turn.
_MOST_SLIPS = 3
_MOST_NEIGHBOURS = 200


def is_patch(outline: Outline) -> bool:
    """Whether a data file is mostly `let` commands."""
    return len(outline.supplied) > len(outline.assigned)


def offered(outline: Outline) -> frozenset[str]:
    """The names for which a data file speaks."""
    return outline.assigned | outline.supplied if is_patch(outline) else outline.assigned


class Names:
    def __init__(
        self, outlines: Mapping[str, Outline], root_of: Callable[[str], str | None]
    ) -> None:
        self._outlines, self._root_of = outlines, root_of
        self._declaring: dict[str, list[str]] = {}
        self._needing: dict[str, list[str]] = {}
        self._assigning: dict[str, list[str]] = {}
        self._mended: dict[str, Outline] = {}
        self._counts: dict[Hashable, dict[str, int]] = {}
        self._roots: dict[str, str | None] = {}
        for path, outline in outlines.items():
            if outline.role == "data":
                _enter(self._assigning, offered(outline) if outline.needs_a_model else (), path)
            else:
                _enter(self._declaring, outline.declared, path)
                _enter(self._needing, outline.needs, path)
        # A file may be tied to the others by one name only, so it must be found by the meant one.
        for path, outline in outlines.items():
            names = offered(outline) if outline.role == "data" else outline.needs
            is_lost = len(names) <= _MOST_SLIPS and not names <= self._declaring.keys()
            if is_lost and (outline.role != "data" or outline.needs_a_model):
                mended = self.mended(path)
                _enter(self._needing, mended.needs - outline.needs, path)
                _enter(self._assigning, offered(mended) - offered(outline), path)

    def declaring(self, names: Iterable[str], near: str) -> Counter[str]:
        return self._count(self._declaring, names, near)

    def needing(self, names: Iterable[str], near: str) -> Counter[str]:
        return self._count(self._needing, names, near)

    def assigning(self, names: Iterable[str], near: str) -> Counter[str]:
        return self._count(self._assigning, names, near)

    def _count(self, index: dict[str, list[str]], names: Iterable[str], near: str) -> Counter[str]:
        """How many of the names each file has. The more it has, the further away it may be."""
        key = id(index), (own := frozenset(names)), os.path.dirname(near), self._root(near)
        if (known := self._counts.get(key)) is None:
            counts = Counter(chain.from_iterable(index.get(name, ()) for name in own))
            known = {
                path: count
                for path, count in sorted(counts.items())
                if distance(path, near) < NEAR + count and self.may_meet(path, near)
            }
            if len(self._counts) == MOST_REMEMBERED:
                self._counts.clear()
            self._counts[key] = known
        others = Counter(known)
        others.pop(near, None)
        return others

    def _root(self, path: str) -> str | None:
        if path not in self._roots:
            self._roots[path] = self._root_of(path)
        return self._roots[path]

    def may_meet(self, first: str, second: str) -> bool:
        """The roots of a workspace keep their files apart."""
        roots = self._root(first), self._root(second)
        return roots[0] == roots[1] or None in roots

    def is_declared(self, name: str, near: str) -> bool:
        return self._is_in(self._declaring, name, near)

    def _is_in(self, index: dict[str, list[str]], name: str, near: str) -> bool:
        return any(p != near and distance(p, near) <= NEAR for p in index.get(name, ()))

    def mended(self, path: str) -> Outline:
        """A name that no other file knows is taken for a similar one, so a slip moves no link."""
        if path not in self._mended:
            self._mended[path] = self._mend(path, self._outlines[path])
        return self._mended[path]

    def _mend(self, path: str, outline: Outline) -> Outline:
        def lone(names: frozenset[str], *indexes: dict[str, list[str]]) -> list[str]:
            found = [n for n in names if not any(self._is_in(each, n, path) for each in indexes)]
            return found if len(found) <= _MOST_SLIPS else []

        if outline.role == "data":
            strays = lone(offered(outline), self._declaring, self._needing)
            meant = self._meant(strays, path, lambda other: other.declared - outline.assigned)
            odd = {n for n, shape in outline.shapes.items() if self._is_odd(n, shape, path)}
            return outline._replace(
                assigned=_respelt(outline.assigned, meant),
                supplied=_respelt(outline.supplied, meant),
                shapes={n: s for n, s in outline.shapes.items() if {n} != odd},
            )
        strays = lone(outline.needs, self._declaring)
        own = {name for name in strays if closest(name, outline.declared)}
        meant = self._meant([n for n in strays if n not in own], path, lambda other: other.declared)
        unused = lone(outline.idle, self._needing, self._assigning)
        aliases = {name: other for name in unused if (other := closest(name, outline.needs))}
        aliases |= self._meant(
            [name for name in unused if name not in aliases and not self.is_declared(name, path)],
            path,
            lambda other: (other.needs | other.assigned) - outline.declared,
        )
        declared = outline.declared.union(aliases.values())
        return outline._replace(
            declared=declared,
            needs=_respelt(outline.needs - own, meant) - declared,
            required=_respelt(outline.required, aliases),
        )

    def _is_odd(self, name: str, shape: Shape, near: str) -> bool:
        """Whether it contradicts every declaration. One such shape is a slip, and is set aside."""
        files = (p for p in self._declaring.get(name, ()) if distance(p, near) <= NEAR)
        clashes = (shape.contradicts(self._outlines[p].shapes.get(name, shape)) for p in files)
        return next(clashes, False) and all(clashes)

    def _meant(
        self, strays: list[str], path: str, names_of: Callable[[Outline], frozenset[str]]
    ) -> dict[str, str]:
        if not strays:
            return {}
        near = [p for p in self._outlines if p != path and distance(p, path) <= NEAR]
        near.sort(key=lambda each: distance(each, path))
        known = sorted(set().union(*(names_of(self._outlines[p]) for p in near[:_MOST_NEIGHBOURS])))
        return {name: other for name in strays if (other := closest(name, known))}


def _enter(index: dict[str, list[str]], names: Iterable[str], path: str) -> None:
    for name in names:
        index.setdefault(name, []).append(path)


def _respelt(names: frozenset[str], meant: Mapping[str, str]) -> frozenset[str]:
    return frozenset(meant.get(name, name) for name in names) if meant else names
