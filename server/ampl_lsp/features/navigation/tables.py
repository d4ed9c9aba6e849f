"""Renaming so that tables still find their columns, and their files still hold the members."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence

from ampl_lsp.features.common.view import Refusal, View
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Place, Statement
from ampl_lsp.syntax.lexer import code_tokens
from ampl_lsp.syntax.series import unit_of
from ampl_lsp.syntax.tables import Keys, leaves
from ampl_lsp.tables import placing
from ampl_lsp.text.cells import Member, data_text, model_text

_ARROWS = {"IN": "<-", "OUT": "->", "INOUT": "<->"}


def name_edits(places: Sequence[Place], new: str) -> list[tuple[Place, str]]:
    """A name that also names a column leaves that column as it is: `cost ~ price`."""
    edits = dict.fromkeys(places, new)
    for statement in dict.fromkeys(place.statement for place in places):
        is_plain = unit_of(statement) is not statement  # Asking for its node would parse it.
        for node in () if is_plain else nodes.flattened(statement.node):
            if isinstance(node, nodes.Table):
                edits |= dict(_in_table(statement, node, set(places), new))
    return list(edits.items())


def _in_table(
    statement: Statement, table: nodes.Table, places: set[Place], new: str
) -> Iterator[tuple[Place, str]]:
    keys, columns = table.parts.keys, list(leaves(table.parts.columns))
    if keys and keys.direction and not keys.key_set and len(keys.columns) == 1:
        written = keys.columns[0].name or keys.columns[0].value
        if (place := statement.place(written.start, written.end)) in places:
            yield from _spelt_out(keys, place, new)
            keys = None
    for value, name, _ in (*(keys.columns if keys else ()), *columns):
        if name or not isinstance(value, nodes.Reference):
            continue
        place, old = statement.place(value.name.start, value.name.end), value.name.text
        if place in places and old != new:
            column = model_text(f"{old}.{value.suffix.text}") if value.suffix else old
            if place.end == value.end:
                yield place, f"{new} ~ {column}"
            else:
                yield statement.place(value.end, value.end), f" ~ {column}"


def _spelt_out(keys: Keys, name: Place, new: str) -> Iterator[tuple[Place, str]]:
    """`[OLD] IN` becomes `NEW <- [OLD]`."""
    statement = name.statement
    closer, direction = code_tokens(statement.text, name.end, keys.end)[:2]
    yield statement.place(keys.start, keys.start), f"{new} {_ARROWS[direction.text]} "
    yield name, statement.slice(name.start, name.end)
    yield statement.place(closer.end, direction.end), ""


def member_edits(view: View, places: Sequence[Place], new: Member) -> list[tuple[Place, str]]:
    """The member as each place must spell it: in data, in the model or in a table file."""
    speller = placing.Speller(view.all_givens())
    return [(place, _spelling(speller, place, new)) for place in places]


def _spelling(speller: placing.Speller, place: Place, new: Member) -> str:
    if not placing.is_in_table(place):
        return data_text(new) if isinstance(place.statement.node, nodes.Data) else model_text(new)
    if text := speller.spell(place, new):
        return text
    shown, cell = placing.shown(place)
    file = os.path.basename(place.statement.path)
    if cell:
        raise Refusal(f"It also stands in {cell}, and workbooks are not edited.")
    if shown != place:
        written = shown.statement.slice(shown.start, shown.end)
        raise Refusal(f"In {file}, '{written}' stands for it in what is read from a file.")
    raise Refusal(f"{model_text(new)} cannot be written in {file}, as its table reads it.")
