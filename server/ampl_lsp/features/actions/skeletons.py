"""Data statements that only await their values, with the labels filled in from the sets."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from ampl_lsp.data.given import DataLayer
from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.entries import Key, entries
from ampl_lsp.features.actions import writing
from ampl_lsp.features.actions.action import Action
from ampl_lsp.features.actions.new_members import positions_of
from ampl_lsp.features.common.view import Edits, View
from ampl_lsp.model.terms import Entity
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.document import Document
from ampl_lsp.text.cells import data_text, known_rows
from ampl_lsp.text.row_index import RowIndex
from ampl_lsp.text.source import Edit

_MOST_CELLS = 5000


def _keys(view: View, entity: Entity) -> list[Key]:
    """Empty if the sets are not known yet, or are too large to fill in by hand."""
    with suppress(LimitReached):
        if state := view.state(entity):
            keys = [entry.key for entry in entries(view.evaluator(), state, _MOST_CELLS + 1, 0)]
            return keys if len(keys) <= _MOST_CELLS else []
    return []


def is_unsupplied(view: View, entity: Entity) -> bool:
    """Even by data that comes too late."""
    takes_data = entity.holds_data and entity.arity is not None and not entity.definition
    state = view.state(entity) if takes_data else None
    return state is not None and not state.supply


def _labels_in_use(view: View, holder: Entity) -> list[Key]:
    """What other data already takes for members of the set."""
    found: dict[Key, None] = {}
    for given in view.instance.givens.values() if not holder.arity else ():
        for entity, layer in given.layers:
            if isinstance(layer, DataLayer) and (positions := positions_of(holder, entity)):
                keys = layer.entries.keys
                for first in range(0, len(positions), holder.dim):
                    own = [keys[n] for n in positions[first : first + holder.dim]]
                    distinct = RowIndex(own, len(own[0])).distinct()
                    found |= dict.fromkeys(known_rows([column[distinct] for column in own]))
    return list(found)


def skeleton(view: View, entity: Entity) -> str:
    name, keys = entity.name, _keys(view, entity)
    sets = ", ".join(clause.source.text for clause in entity.domain.clauses)
    if entity.kind == "set":
        if labels := _labels_in_use(view, entity):
            return writing.members_listed(f"set {name}", labels)
        heads = [f"{name}[{','.join(map(data_text, key))}]" if key else name for key in keys]
        return (
            "\n".join(f"set {head} := ;" for head in heads)
            or f"# set {name}[...] := ;  for each of {sets}"
        )
    if not keys:
        return f"param {name} :=\n  # each row: {sets}, value\n;"
    cells = dict.fromkeys(keys, ".")
    is_grid = (
        len(keys[0]) > 1 and entity.domain.is_product and entity.domain.clauses[-1].source.dim == 1
    )
    return (
        writing.as_table if is_grid and len({key[-1] for key in keys}) <= 30 else writing.as_list
    )(f"param {name}", cells)


def _data_document(view: View) -> Document | None:
    if view.document.mode == "data":
        return view.document
    documents = view.analysis.documents if view.analysis else []
    holding = [
        d
        for d in documents
        if any(isinstance(s.node, nodes.Data) for s in d.statements) or d.mode == "data"
    ]
    return next((document for document in reversed(holding) if document.mode != "values"), None)


def _edits(view: View, entities: Sequence[Entity], cursor: int | None) -> Edits:
    """At the cursor if that is in data, else at the end of the data, else in a new file."""
    text = "\n\n".join(skeleton(view, entity) for entity in entities) + "\n"
    document, new_path = _data_document(view), os.path.splitext(view.path)[0] + ".dat"
    if (
        document is None
        and view.can_create_files
        and os.path.isabs(new_path)
        and not os.path.lexists(new_path)
    ):
        return {new_path: [Edit(0, 0, text)]}
    document = document or view.document
    source, statements, at = document.source, document.statements, document.source.size
    if cursor is not None and document is view.document:
        statements, at = (
            [s for s, start in document.statements_between(0, cursor) if start < cursor],
            cursor,
        )
    if (
        statements
        and isinstance(last := statements[-1].node, nodes.Command)
        and last.keyword == "end"
    ):
        statements, at = statements[:-1], document.start_of[statements[-1]]
    mode = document.mode_before(len(statements))
    before = source.text[max(at - 4, 0) : at].replace(b"\r", b"")
    gap = "" if not at or before.endswith(b"\n\n") else "\n" if before.endswith(b"\n") else "\n\n"
    text = gap + "data;\n\n" * (mode != "data") + text
    return {document.path: [Edit(at, at, text.replace("\n", source.newline))]}


def action(view: View, entities: Sequence[Entity], cursor: int | None) -> Action:
    what = entities[0].name if len(entities) == 1 else f"all {len(entities)} names that lack data"
    return Action(
        f"Write the data skeleton for {what}",
        "refactor.rewrite",
        partial(_edits, view, entities, cursor),
    )


def offers(view: View, start: int, end: int) -> Iterator[Action]:
    unsupplied = [
        entity for entity in view.instance.entities.values() if is_unsupplied(view, entity)
    ]
    lacking = [entity for entity in unsupplied if not entity.default]
    statement = view.document.statement_at(start)
    here = [entity for entity in unsupplied if entity.place.statement is statement]
    is_data = view.document.mode == "data"
    line = view.source.line_span(view.source.line_of(start))
    cursor = (
        line[0] if statement is None and not view.source.text[line[0] : line[1]].strip() else None
    )
    if is_data and cursor is not None and len(lacking) <= 8:
        here = lacking
    yield from (action(view, [entity], cursor) for entity in here)
    if lacking and (is_data or here) and (len(lacking) > 1 or lacking[0] not in here):
        yield action(view, lacking, cursor)
