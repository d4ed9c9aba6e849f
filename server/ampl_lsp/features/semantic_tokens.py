"""Colours by meaning: what each name is, and which tokens of data are keys."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ampl_lsp.features.common.view import DataStatement, View
from ampl_lsp.model.terms import Dummy, Entity
from ampl_lsp.syntax.findings import Statement
from ampl_lsp.text.cells import is_string


class Mark(NamedTuple):
    """`kind` is that of an entity, or dummy, built-in, key, number or string."""

    start: int
    end: int
    kind: str
    declares: bool = False


def marks(view: View, start: int, end: int) -> Iterator[Mark]:
    for statement, base in view.document.statements_between(start, end):
        data = view.data(statement)
        own = (
            _data_marks(data, statement, start - base, end - base)
            if data
            else _name_marks(view, statement)
        )
        for mark in sorted(set(own)):
            if base + mark.end > start and base + mark.start < end:
                yield mark._replace(start=base + mark.start, end=base + mark.end)


def _name_marks(view: View, statement: Statement) -> Iterator[Mark]:
    for start, end, meaning in view.bound(statement).names:
        if start < end:
            kind = (
                meaning.kind
                if isinstance(meaning, Entity)
                else "dummy"
                if isinstance(meaning, Dummy)
                else "built-in"
            )
            yield Mark(
                start,
                end,
                kind,
                not isinstance(meaning, str) and meaning.place == (statement, start, end),
            )


def _data_marks(data: DataStatement, statement: Statement, start: int, end: int) -> Iterator[Mark]:
    spans, tokens = data.tokens.between(statement, start, end), data.tokens
    if not spans:
        return
    first, last = spans[0][0], spans[-1][0]
    numbers, cells = np.arange(first, last + 1), tokens.span(first, last + 1)
    is_value = numbers == data.head.default
    for block in data.blocks_between(first, last):
        own = slice(max(block.start - first, 0), block.end - first)
        is_value[own] = (
            numbers[own] - block.start
        ) % block.layout.stride >= block.layout.first_value
    strings, is_known = is_string(cells), data.shape.arity is not None
    kinds = np.where(is_value, np.where(strings, "string", "number"), "key")
    kinds[~strings & np.isnan(cells)] = ""
    names = {t.token: (t, e) for t, e in zip(data.head.targets, data.entities)}
    for token, low, high in spans:
        kind = str(kinds[token - first])
        if token in names:
            target, entity = names[token]
            yield from [Mark(target.place.start, target.place.end, entity.kind)] if entity else []
        elif kind and is_known and (kind != "key" or not data.is_keyword(token)):
            yield Mark(low, high, kind)
