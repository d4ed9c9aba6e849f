"""What a declaration demands of a parameter's values: their type, bounds and set."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ampl_lsp.instance.arithmetic import RELATIONS, compare, numbers
from ampl_lsp.instance.explaining import not_in, term_text, value_text
from ampl_lsp.instance.frames import ONE_ROW, Frame
from ampl_lsp.model.names import declared_here
from ampl_lsp.model.terms import Constant, Entity, Restriction
from ampl_lsp.syntax.findings import Finding, Fix, Place, replacement
from ampl_lsp.text.cells import (
    Cells,
    Mask,
    data_text,
    is_string,
    member_at,
    model_text,
    row_at,
    subscripted_text,
)
from ampl_lsp.text.wording import closest, shortened

if TYPE_CHECKING:
    from ampl_lsp.instance.evaluator import Evaluator

_MEANS_NO_VALUE = ("-", "--", "na", "n.a.", "nan", "none", "null", "")


class Breach(NamedTuple):
    rows: Mask
    rule: Restriction | str  # Or `number`, `integer`, `binary`.


def as_declared(entity: Entity, cells: Cells) -> Cells:
    """MathProg lets an expression give a number as a string."""
    if "symbolic" in entity.flags:
        return cells
    converted = numbers(cells)
    return cells if converted is cells else np.where(np.isnan(converted), cells, converted)


def breaches(evaluator: Evaluator, entity: Entity, frame: Frame, cells: Cells) -> list[Breach]:
    """Each row is in the first breach that it commits, and no other."""
    found: list[Breach] = []

    def add(rows: Mask, rule: Restriction | str) -> None:
        if rows.any():
            for earlier in found:
                rows = rows & ~earlier.rows
            if rows.any():
                found.append(Breach(rows, rule))

    if "symbolic" not in entity.flags:
        add(is_string(cells), "number")
    if entity.kind != "param":
        return found
    if "binary" in entity.flags:
        add((cells != 0) & (cells != 1) & (cells == cells), "binary")
    if "integer" in entity.flags:
        add(np.floor(cells) < cells, "integer")
    for restriction in entity.restrictions:
        operator, term = restriction.operator, restriction.term
        if operator == "in":
            add(evaluator.contains(term, frame, [cells]) == 0, restriction)
        elif "symbolic" in entity.flags:
            add(compare(operator, cells, evaluator.value(term, frame)) == 0, restriction)
        else:
            bound = evaluator.number(term, frame if term.free else ONE_ROW)
            if not (holds := RELATIONS[operator](cells, bound)).all():
                add(~holds & (cells == cells) & (bound == bound), restriction)
    return found


def describe(
    evaluator: Evaluator,
    entity: Entity,
    rule: Restriction | str,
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
    if isinstance(rule, str):
        problem = {"number": "a number", "integer": "an integer", "binary": "binary (0 or 1)"}[rule]
        message, word = f"{start} is not {problem}", str(value).lower()
        size = word.lstrip("+-")
        if rule == "number" and is_data and word in _MEANS_NO_VALUE:
            message, fixes = message + "; write '.' for no value", replacement(place, ".")
        elif rule == "number" and (size in ("inf", "infinity") or closest(size, ["infinity"])):
            meant = "-Infinity" if word.startswith("-") else "Infinity"
            message, fixes = message + f"; write {meant}", replacement(place, meant)
        elif rule == "number" and is_data and numbers(cell)[0] == numbers(cell)[0]:
            message, fixes = message + "; remove the quotes", replacement(place, str(value))
        elif rule == "number" and entity.kind == "param":
            message += f"; to hold words, {entity.name} must be declared symbolic"
        return Finding("wrong-type", place, message, declared_here(entity), fixes)
    related = ((rule.place, f"{entity.name} is restricted here"),)
    if rule.operator == "in":
        reason = not_in(evaluator, rule.term, row, cell, 0)
        if is_data and reason.meant is not None:
            fixes = replacement(place, data_text(reason.meant))
        message = f"{name}: {reason.text}{reason.advice}"
        return Finding("not-within", place, message, related, fixes, detail=reason)
    written, bound = term_text(evaluator, rule.term, row), value_text(evaluator, rule.term, row)
    is_plain = isinstance(rule.term, Constant) or written == bound
    limit = bound if is_plain else f"{bound} ({written})"
    return Finding(
        "out-of-bounds", place, f"{start}, but it must be {rule.operator} {limit}", related
    )
