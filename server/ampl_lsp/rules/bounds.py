"""Values that break their declaration's type, bounds or set."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ampl_lsp.data.given import DataLayer
from ampl_lsp.data.layers import Layer
from ampl_lsp.evaluation import faults, membership
from ampl_lsp.evaluation.arithmetic import numbers
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.frames import Frame
from ampl_lsp.evaluation.restrictions import Demand, as_declared, breaches, supersets_of
from ampl_lsp.evaluation.search import Path, Search
from ampl_lsp.model.nouns import declared_here
from ampl_lsp.model.proofs import may_be_string
from ampl_lsp.model.terms import Constant, Entity, Term
from ampl_lsp.rules.data.rows import MOST_RELATED, MOST_ROWS_LOCATED, Supplied, capped
from ampl_lsp.rules.phrases import term_text, value_text
from ampl_lsp.rules.reasons import not_in, outside
from ampl_lsp.syntax.findings import MOST_PER_STATEMENT, Finding, Fix, Place, as_one, replacement
from ampl_lsp.text.cells import (
    Cells,
    Mask,
    Rows,
    bits,
    data_text,
    member_at,
    model_text,
    row_at,
    string_bits,
    subscripted_text,
)
from ampl_lsp.text.row_index import RowIndex
from ampl_lsp.text.wording import closest, others, shortened

_MEANS_NO_VALUE = ("-", "--", "na", "n.a.", "nan", "none", "null", "")


def bad_values(supplied: Supplied, fault: faults.BadValues) -> Iterator[Finding]:
    def describe(layer: Layer, first: int, row: int) -> Finding:
        place = layer.value_place(row) if isinstance(layer, DataLayer) else layer.place
        assert place is not None
        key, cell = supplied.key(first + row), layer.values_at(np.array([row]))
        return _breach(supplied.evaluator, supplied.entity, fault.demand, key, cell, place)

    for layer, first, rows in supplied.by_layer(fault.rows):
        if isinstance(layer, DataLayer) and layer.target.suffix:
            continue
        if layer.is_data and fault.demand == "number":
            yield from _words(supplied, layer, rows, partial(describe, layer, first))
        else:
            most = MOST_PER_STATEMENT if layer.is_data else 1
            yield from capped(rows, partial(describe, layer, first), most)


def _words(
    supplied: Supplied, layer: Layer, rows: Rows, describe: Callable[[int], Finding]
) -> Iterator[Finding]:
    """One word, or one habit, down a column of numbers is one mistake."""
    if not supplied.evaluator.is_mathprog:
        rows = rows[bits(layer.values_at(rows)) != string_bits("NaN")]  # AMPL reads it as a number.
    cells = layer.values_at(rows)
    is_quoted = ~np.isnan(numbers(cells))
    habits = np.where(is_quoted, 0.0, cells)
    if (
        len(rows) == layer.count > 2
        and not is_quoted.any()
        and not any(describe(int(row)).fixes for row in rows[:3])
    ):
        habits[:] = 0  # The declaration lacks `symbolic`.
    firsts, groups = RowIndex([habits], len(rows)).groups()

    def habit(group: int) -> Finding:
        own = rows[groups == group]
        listed = own.tolist()[
            : MOST_ROWS_LOCATED if len(own) <= MOST_ROWS_LOCATED else MOST_RELATED + 1
        ]
        title = "Remove the quotes" if is_quoted[firsts[group]] else None
        return as_one([describe(row) for row in listed], len(own), title)

    yield from capped(np.arange(len(firsts)), habit)


def formula_in_bounds(
    search: Search, entity: Entity, formula: Term, path: Path
) -> Iterator[Finding]:
    """For a parameter's definition or default."""
    evaluator = search.evaluator
    is_free = not entity.restrictions and not entity.flags - {"symbolic"}
    if is_free and (entity.flags or not may_be_string(formula)):
        return

    def cells_of(frame: Frame) -> Cells:
        return as_declared(entity, evaluator.value(formula, frame))

    def fails(frame: Frame) -> Mask:
        failing = np.zeros(frame.count, bool)
        for breach in breaches(evaluator, entity, frame, cells_of(frame)):
            failing |= breach.rows
        return failing

    free = formula.free.union(*(each.term.free for each in entity.restrictions))
    if search.may_fail(path, free, fails) and (
        found := search.witnesses(path, entity.domain.dummies, fails)
    ):
        row, cell = found.first, cells_of(found.first)
        demand = breaches(evaluator, entity, row, cell)[0].demand
        place = entity.place if entity.definition else formula.place
        finding = _breach(evaluator, entity, demand, row, cell, place)
        start = "" if entity.definition else "by default "
        yield finding._replace(message=start + finding.message + others(found.total - 1))


def formula_within(search: Search, entity: Entity, formula: Term, path: Path) -> Iterator[Finding]:
    """For a set's definition or default."""
    evaluator = search.evaluator
    places = {each.term: each.place for each in entity.restrictions}
    for bound in supersets_of(entity):

        def fails(frame: Frame, bound: Term = bound) -> Mask:
            failing: Mask = membership.within(evaluator, formula, bound, frame) == 0
            return failing

        if found := search.find(path, entity.domain.dummies, fails):
            row = found.first
            owners, columns = evaluator.sets(formula, row).members(entity.dim, evaluator.budget)
            strays = np.flatnonzero(evaluator.contains(bound, row.take(owners), columns) == 0)
            reason = outside(evaluator, bound, row, [column[strays[:1]] for column in columns])
            name = subscripted_text(entity.name, row_at([row[d] for d in entity.domain.dummies], 0))
            message = f"{name}: {reason.text}{others(len(strays) + found.total - 2)}"
            related = ((places.get(bound, bound.place), f"{entity.name} is restricted here"),)
            yield Finding("not-within", entity.place, message, related)


def _breach(
    evaluator: Evaluator,
    entity: Entity,
    demand: Demand,
    row: Frame,
    cell: Cells,
    place: Place,
) -> Finding:
    """`row` has the key."""
    value = member_at(cell, 0)
    name = subscripted_text(entity.name, row_at([row[d] for d in entity.domain.dummies], 0))
    start = f"{name} = {shortened(model_text(value), 200)}"
    is_data = not place.statement.text
    fixes: tuple[Fix, ...] = ()
    if isinstance(demand, str):
        problem = {"number": "a number", "integer": "an integer", "binary": "binary (0 or 1)"}[
            demand
        ]
        message, word = f"{start} is not {problem}", str(value).lower()
        size = word.lstrip("+-")
        if demand == "number" and is_data and word in _MEANS_NO_VALUE:
            message, fixes = message + "; write '.' for no value", replacement(place, ".")
        elif demand == "number" and (size in ("inf", "infinity") or closest(size, ["infinity"])):
            meant = "-Infinity" if word.startswith("-") else "Infinity"
            message, fixes = message + f"; write {meant}", replacement(place, meant)
        elif demand == "number" and is_data and numbers(cell)[0] == numbers(cell)[0]:
            message, fixes = message + "; remove the quotes", replacement(place, str(value))
        elif demand == "number" and entity.kind == "param":
            message += f"; to hold words, {entity.name} must be declared symbolic"
        return Finding("wrong-type", place, message, declared_here(entity), fixes)
    related = ((demand.place, f"{entity.name} is restricted here"),)
    if demand.operator == "in":
        reason = not_in(evaluator, demand.term, row, cell, 0)
        if is_data and reason.meant is not None:
            fixes = replacement(place, data_text(reason.meant))
        message = f"{name}: {reason.text}{reason.advice}"
        return Finding("not-within", place, message, related, fixes, detail=reason)
    written, bound = term_text(evaluator, demand.term, row), value_text(evaluator, demand.term, row)
    is_plain = isinstance(demand.term, Constant) or written == bound
    limit = bound if is_plain else f"{bound} ({written})"
    return Finding(
        "out-of-bounds", place, f"{start}, but it must be {demand.operator} {limit}", related
    )
