"""A link: the files that AMPL would be given together, and why we think so."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from ampl_lsp.syntax.parsers import Mode


class Link(NamedTuple):
    files: tuple[tuple[str, Mode], ...]  # In reading order.
    why: str
    has_model: bool = True  # If not, any name may be declared elsewhere.
    supplied: frozenset[str] = frozenset()  # Names to which a script outside it gives values.

    @property
    def paths(self) -> tuple[str, ...]:
        return tuple(path for path, _ in self.files)


def link_of(models: tuple[str, ...], data: tuple[str, ...], why: str) -> Link:
    modes: list[Mode] = ["model"] * len(models)
    modes += ["data"] * len(data)
    return Link(tuple(zip((*models, *data), modes)), why)


def beside(path: str, name: str) -> str:
    return os.path.normpath(os.path.join(os.path.dirname(path), name.replace("\\", "/")))


def stem(path: str) -> str:
    return os.path.splitext(os.path.basename(path))[0].casefold()


def distance(a: str, b: str) -> int:
    """How many folders lie between two files."""
    left, right = os.path.dirname(a).split(os.sep), os.path.dirname(b).split(os.sep)
    return len(left) + len(right) - 2 * _shared(left, right)


def likeness(a: str, b: str) -> int:
    """How many letters two stems share at their starts and ends."""
    left, right = stem(a), stem(b)
    return _shared(left, right) + _shared(left[::-1], right[::-1])


def _shared(left: Sequence[str], right: Sequence[str]) -> int:
    differing = (n for n, (a, b) in enumerate(zip(left, right)) if a != b)
    return next(differing, min(len(left), len(right)))
