"""What the text alone shows: symbols, folds and selections."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from tree_sitter import Node as TreeNode

from ampl_lsp.data.head import read_head
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.document import Document
from ampl_lsp.text.wording import shortened

MOST_ITEMS = 5000
_COMMENTS = re.compile(rb"(?:^[ \t]*#[^\n]*(?:\n|\Z)){2,}|/\*(?s:.*?)\*/", re.MULTILINE)


class Symbol(NamedTuple):
    name: str
    kind: str  # That of the declaration, or `table`, `set data` or `param data`.
    detail: str
    whole: tuple[int, int]
    named: tuple[int, int]


class Fold(NamedTuple):
    first_line: int
    last_line: int
    is_comment: bool = False


def symbols(document: Document) -> Iterator[Symbol]:
    for statement, base in zip(document.statements, document.starts):
        node, whole = statement.node, (base, base + statement.size)
        if isinstance(node, nodes.Data) and node.keyword:
            for target in read_head(statement, node.keyword, node.tokens).targets:
                keys = ",".join(map(node.tokens.text, target.subscripts))
                name = f"{target.name}[{keys}]" if keys else target.name
                kind = "set data" if node.keyword == "set" else "param data"
                named = base + target.place.start, base + target.place.end
                yield Symbol(name.strip() or "?", kind, "data", whole, named)
        elif isinstance(node, nodes.Declaration | nodes.Table | nodes.Opaque) and node.name:
            kind = "table" if isinstance(node, nodes.Table) else node.kind or ""
            indexing = None if isinstance(node, nodes.Opaque) else node.indexing
            detail = shortened(statement.slice(indexing.start, indexing.end)) if indexing else ""
            yield Symbol(
                node.name.text,
                kind,
                f"{kind} {detail}".strip(),
                whole,
                (base + node.name.start, base + node.name.end),
            )


def matches(query: str, name: str) -> bool:
    """The query's letters stand in the name, in order."""
    letters = iter(name.casefold())
    return all(letter in letters for letter in query.casefold())


def may_match(query: str, text: bytes) -> bool:
    """A quick test that saves parsing most files."""
    letters = [re.escape(letter).encode() for letter in query if letter.isascii()]
    pattern = b"".join(b"[^\\s%s]*+%s" % (letter, letter) for letter in letters[1:])
    return not letters or re.search(letters[0] + pattern, text, re.IGNORECASE) is not None


def _parts(node: nodes.Node) -> Iterator[tuple[int, int]]:
    """The blocks of a script, or the slices of a data statement."""
    if isinstance(node, nodes.Compound):
        for inner in nodes.flattened(node)[1:]:
            if isinstance(inner, nodes.Compound):
                yield inner.start, inner.end
    elif isinstance(node, nodes.Data):
        tokens = node.tokens
        marks = tokens.marks[:MOST_ITEMS].tolist()
        starts = [mark for mark in marks if mark > 1 and tokens.mark(mark) == "["]
        ends = [*starts[1:], len(tokens)] if len(marks) < MOST_ITEMS else starts[1:]
        yield from (tokens.place(start, end - 1)[1:] for start, end in zip(starts, ends))


def folds(document: Document) -> list[Fold]:
    source, found = document.source, {}
    done = 0
    for statement, base in islice(zip(document.statements, document.starts), MOST_ITEMS):
        for comment in _COMMENTS.finditer(source.text, done, base):
            first = source.line_of(comment.start())
            found[first] = Fold(first, source.line_of(comment.end() - 1), True)
        for start, end in [(0, statement.size), *_parts(statement.node)]:
            fold = Fold(source.line_of(base + start), source.line_of(base + end))
            if fold.last_line > fold.first_line:
                found.setdefault(fold.first_line, fold)
        done = base + statement.size
    return sorted(fold for fold in found.values() if fold.last_line > fold.first_line)[:MOST_ITEMS]


def selections(document: Document, offset: int) -> list[tuple[int, int]]:
    """Ranges around the cursor, each inside the next."""
    source, statement = document.source, document.statement_at(offset)
    ranges = [(0, source.size)]
    if statement:
        base, node = document.start_of[statement], statement.node
        ranges.append((base, base + statement.size))
        if isinstance(node, nodes.Data):
            low, high = source.line_span(source.line_of(offset))
            row = node.tokens.between(
                statement, max(low, offset - 5000) - base, min(high, offset + 5000) - base
            )
            spans = [*_parts(node), *((start, end) for _, start, end in row)]
            ranges += [
                (base + a, base + b)
                for a, b in spans + [(a[1], b[2]) for a, b in zip(row[:1], row[-1:])]
            ]
        elif document.tree:
            inner: TreeNode | None = document.tree.root_node.descendant_for_byte_range(
                offset, offset
            )
            while inner and inner.start_byte >= base and inner.end_byte <= base + statement.size:
                ranges.append((inner.start_byte, inner.end_byte))
                inner = inner.parent if len(ranges) < 200 else None
    nested: list[tuple[int, int]] = []
    for start, end in sorted(set(ranges), key=lambda span: span[0] - span[1]):
        if start <= offset <= end and (
            not nested or (nested[-1][0] <= start and end <= nested[-1][1])
        ):
            nested.append((start, end))
    return nested[::-1]
