"""A statement's tokens in order, each with the phrases that hold it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from tree_sitter import Node

# What is inside these is not laid out.
_KEPT_WHOLE = ("set_data", "param_data", "default_symbol", "option_value")


@dataclass(slots=True, eq=False)
class Phrase:
    """A node of the tree. Unlike tree-sitter's, it finds its parent in constant time."""

    kind: str
    start: int
    end: int
    parent: Phrase | None
    is_compact: bool  # Inside a subscript or a range.

    @property
    def owner(self) -> str:
        return self.parent.kind if self.parent else ""


def leaves(root: Node) -> Iterator[Phrase]:
    cursor, parent = root.walk(), None
    while node := cursor.node:
        kind = node.type
        is_compact = kind in ("subscripted", "range") or bool(parent and parent.is_compact)
        phrase: Phrase = Phrase(kind, node.start_byte, node.end_byte, parent, is_compact)
        if kind not in _KEPT_WHOLE and cursor.goto_first_child():
            parent = phrase
            continue
        if kind != "comment" and phrase.start < phrase.end:
            yield phrase
        while not cursor.goto_next_sibling():
            if parent is None or not cursor.goto_parent():
                return
            parent = parent.parent
