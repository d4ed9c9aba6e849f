"""Values and members that are given twice."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from ampl_lsp.data.given import DataLayer, Given
from ampl_lsp.evaluation import faults
from ampl_lsp.model.terms import Entity
from ampl_lsp.rules.data.rows import Supplied, capped, row_text
from ampl_lsp.syntax.findings import MOST_PER_STATEMENT, Finding, Place
from ampl_lsp.text.cells import row_at, tuple_text
from ampl_lsp.text.wording import others


def repeated_keys(supplied: Supplied, fault: faults.RepeatedKeys) -> Iterator[Finding]:
    def describe(layer: DataLayer, first: int, row: int) -> Finding:
        earliest = fault.earliest[fault.rows.searchsorted(first + row)]
        earlier, earlier_row = supplied.stack.locate(int(earliest))
        assert isinstance(earlier, DataLayer)
        return _repeated_value(supplied.entity, layer, row, earlier, earlier_row)

    for layer, first, rows in supplied.by_layer(fault.rows):
        assert isinstance(layer, DataLayer)
        most = 1 if len(rows) == layer.count else MOST_PER_STATEMENT
        yield from capped(rows, partial(describe, layer, first), most)


def repeated_members(supplied: Supplied, fault: faults.RepeatedMembers) -> Iterator[Finding]:
    def describe(layer: DataLayer, first: int, row: int) -> Finding:
        return _repeated_member(
            supplied.entity, layer, row, int(fault.earliest[first + row]) - first
        )

    for layer, first, rows in supplied.members_by_layer(fault.rows):
        if isinstance(layer, DataLayer):
            yield from capped(rows, partial(describe, layer, first))


def _repeated_value(
    entity: Entity, layer: DataLayer, row: int, first: DataLayer, first_row: int
) -> Finding:
    name = row_text(entity, layer, row)
    if layer.column is None:
        place, earlier = layer.place, first.place
    else:
        place, earlier = _repetition(layer, row, first, first_row)
    message = f"{name} already has {'its members' if layer.column is None else 'a value'}"
    if earlier.statement.path != place.statement.path:
        message += "; to replace it, put 'reset data' or 'update data' before this file"
    return Finding("duplicate-value", place, message, ((earlier, f"{name} is first given here"),))


def _repeated_member(entity: Entity, layer: DataLayer, row: int, first_row: int) -> Finding:
    member = tuple_text(row_at(layer.members, row))
    place, earlier = _repetition(layer, row, layer, first_row)
    message = f"{member} is already a member of {row_text(entity, layer, 0)}"
    return Finding("duplicate-member", place, message, ((earlier, "it is first listed here"),))


def _repetition(
    layer: DataLayer, row: int, first: DataLayer, first_row: int
) -> tuple[Place, Place]:
    """A repeated row or column of a table is blamed on its label."""
    own, earlier = layer.record_place(row), first.record_place(first_row)
    if own != earlier:
        return own, earlier
    sources = layer.entries.locate(row)[0].layout.sources
    position = next((n for n, source in enumerate(sources) if source.kind == "column"), None)
    if position is None:
        return own, earlier
    return layer.key_place(row, position), first.key_place(first_row, position)


def read_in_each_turn(given: Given) -> Iterator[Finding]:
    """For the first data statement of a file that a loop reads more than once."""
    for entity, layer in given.layers:
        if entity.holds_data and isinstance(layer, DataLayer) and layer.count:
            message = (
                f"a loop reads this again in its second turn, when {entity.name} already has its "
                "data; put 'reset data' or 'update data' before the 'data' command"
            )
            yield Finding("duplicate-value", layer.place, message)
            return


def second_statement(supplied: Supplied) -> Iterator[Finding]:
    """MathProg takes all the values of a parameter from one statement."""
    layers = [
        layer
        for layer in supplied.stack.data
        if isinstance(layer, DataLayer) and not layer.overwrites
    ]
    if supplied.entity.kind == "param" and len(layers) > 1:
        name = supplied.entity.name
        message = (
            f"MathProg takes all the values of {name} from one statement; "
            f"join this one to the first{others(len(layers) - 2)}"
        )
        related = ((layers[0].place, f"{name} is first given here"),)
        yield Finding("duplicate-value", layers[1].place, message, related)
