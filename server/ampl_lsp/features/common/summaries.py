"""An entity in a few lines: its declaration, its comment, its size and its data."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np

from ampl_lsp.evaluation import lookup, set_algebra
from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.entity_state import EntityState
from ampl_lsp.evaluation.entries import entries, sets_as_written
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.frames import ONE_ROW
from ampl_lsp.evaluation.indexing import domain_size
from ampl_lsp.features.common.data_text import as_data
from ampl_lsp.features.common.view import View
from ampl_lsp.model.terms import Entity, EntityUse
from ampl_lsp.syntax.findings import Statement
from ampl_lsp.text.cells import number_text
from ampl_lsp.text.wording import counted, listed

_MOST_LINES = 12
_MOST_VALUES = {1: 12, 2: 120}
_MOST_MEMBERS = 30
_UNITS = {"param": "value", "var": "variable", "set": "set", "check": "check"}


class Part(NamedTuple):
    text: str
    is_code: bool = False


def declaration(entity: Entity) -> Part:
    lines = entity.place.statement.slice(0, 2000).expandtabs(4).splitlines()
    return Part("\n".join(lines[:_MOST_LINES] + ["  ..."] * (len(lines) > _MOST_LINES)), True)


def comment(view: View, entity: Entity) -> str:
    """The one beside the declaration, or else the one just above it."""
    statement = entity.place.statement
    span = view.locate(statement.place(0, statement.size))
    if span is None:
        return ""
    holders = (each.files[span.path].source for each in view.analyses if each.locate(entity.place))
    text = (view.source if statement in view.document.start_of else next(holders)).text
    beside = re.compile(rb"[ \t]*(?:#+([^\r\n]*)|/\*((?s:.*?))\*/)").match(
        text, span.end, span.end + 2000
    )
    above = text[max(span.start - 2000, 0) : span.start]
    found = re.search(
        rb"(?m)((?:^[ \t]*#[^\n]*\n)+)[ \t]*\Z"
        rb"|^[ \t]*/\*((?:(?!\*/)(?s:.))*)\*/[ \t]*\r?\n[ \t]*\Z",
        above,
    )
    words = [
        b"".join(each.groups(b"")).decode(errors="replace") for each in (found, beside) if each
    ]
    lines = (line.strip("#*-= \t") for part in words for line in part.splitlines())
    return " ".join([line for line in lines if line and "ampl-lsp:" not in line][-6:])


def quantity(size: float, noun: str) -> str:
    if math.isinf(size):
        return f"infinitely many {noun}s"
    return counted(int(size), noun) if size < 1e15 else f"{size:.3g} {noun}s"


def size_of(evaluator: Evaluator, state: EntityState) -> str | None:
    """How many members a set has, or how many items an indexed declaration."""
    entity = state.entity
    try:
        if state.is_doubted or (not entity.arity and entity.kind != "set"):
            return None
        if entity.arity:
            size, unit = (
                domain_size(evaluator.inside(state), entity.domain),
                _UNITS.get(entity.kind, entity.kind),
            )
        else:
            use, unit = EntityUse(entity.place, entity, (), None), "member"
            size = float(set_algebra.sizes(evaluator.inside(state), use, ONE_ROW)[0])
            size = (
                size if size == size else float(sets_as_written(evaluator, state, [], 1).sizes[0])
            )
    except LimitReached:
        return None
    return quantity(size, unit) if size == size else None


def count_if_short(evaluator: Evaluator, state: EntityState) -> int | None:
    """How many items have data, if others have neither that nor a default."""
    entity = state.entity
    if not (entity.holds_data and entity.arity):
        return None
    try:
        given = lookup.settled(evaluator, state)
        size = domain_size(evaluator.inside(state), entity.domain)
    except LimitReached:
        return None
    is_counted = given.is_whole or len(given.stack.data) == len(given.stack.layers)
    is_filled = entity.definition or entity.default or given.stack.default
    is_short = is_counted and not is_filled and given.valid_keys < size
    return given.valid_keys if is_short else None


def _facts(evaluator: Evaluator, state: EntityState) -> str:
    entity, facts = state.entity, []
    if entity.domain.clauses:
        facts.append(
            f"Indexed over {listed([clause.source.text for clause in entity.domain.clauses])}"
        )
    if size := size_of(evaluator, state):
        facts.append(size)
    if entity.holds_data and facts:  # Of a scalar, this would only repeat its declaration.
        given = lookup.settled(evaluator, state)
        if entity.arity and state.supply and given.written.count:
            facts.append(f"{given.valid_keys:,} given")
        if limits := [f"{each.operator} {each.term.text}" for each in entity.restrictions]:
            facts.append(listed(limits))
        if default := given.stack.default or entity.default:
            facts.append(f"default {default.text or number_text(getattr(default, 'value', 0))}")
    return "; ".join(facts) + "." * bool(facts)


def _range(state: EntityState, evaluator: Evaluator) -> str:
    def work_out(_: EntityState) -> str:
        cells = lookup.computed(evaluator, state).table.values
        low, high = (
            (np.fmin.reduce(cells), np.fmax.reduce(cells)) if len(cells) else (np.nan, np.nan)
        )
        return f"Values range from {number_text(low)} to {number_text(high)}." if low == low else ""

    return state.fact("range", work_out) if state.supply else work_out(state)


def _data(evaluator: Evaluator, state: EntityState) -> list[Part]:
    entity = state.entity
    most = _MOST_VALUES.get(entity.arity or 1, 12) if entity.kind == "param" else 6
    found = list(entries(evaluator, state, most + 1, _MOST_MEMBERS + 1))
    is_cut = len(found) > most or any(
        isinstance(e.value, tuple) and len(e.value) > _MOST_MEMBERS for e in found
    )
    if all(entry.value is None for entry in found[:most]):
        if is_cut and (given := list(entries(evaluator, state, 8, _MOST_MEMBERS, most_keys=0))):
            return [Part("\n".join(as_data(entity, given, "...")), True)]
        return [
            Part(
                "No data is given for it."
                if state.is_absent
                else "Its value is not known before AMPL runs."
            )
        ] * (not is_cut)
    lines = as_data(entity, found[:most], "..." * is_cut)
    if is_long := len(lines) > _MOST_LINES + 4:
        lines = [*lines[:_MOST_LINES], "  ...", ";"]
    extent = _range(state, evaluator) if (is_cut or is_long) and entity.kind == "param" else ""
    return [Part("\n".join(lines), True), *[Part(extent)] * bool(extent)]


def summary(view: View, entity: Entity, statement: Statement | None = None) -> list[Part]:
    alias = entity.declaration.alias if entity.declaration else None
    parts = [declaration(entity), Part(comment(view, entity) or alias or "")]
    if (state := view.state(entity, statement)) and not state.is_doubted:
        evaluator = view.evaluator(statement)
        try:
            parts.append(Part(_facts(evaluator, state)))
            parts += _data(evaluator, state) if entity.holds_data else []
        except LimitReached:
            parts.append(Part("It is too large to show here."))
    return [part for part in parts if part.text]
