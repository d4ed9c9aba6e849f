"""A set or parameter as a keyed table, with the place where each entry is written."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ampl_lsp.data.dots import dot_tokens
from ampl_lsp.data.given import DataLayer
from ampl_lsp.evaluation import lookup
from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.entity_state import EntityState, data_layers
from ampl_lsp.evaluation.entries import key_batches, sets_as_written
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.indexing import product_size
from ampl_lsp.evaluation.set_families import fan_out, joined
from ampl_lsp.features.completion.data import set_name
from ampl_lsp.features.values.keyed import ORIGINS, KeyedTable, Measure
from ampl_lsp.model.proofs import label_holders
from ampl_lsp.model.terms import Entity
from ampl_lsp.syntax.findings import Place
from ampl_lsp.text.cells import Cells, Rows, is_unknown
from ampl_lsp.text.row_index import RowIndex

MOST_ENTRIES = 3_000_000


class Listed(NamedTuple):
    """A set's members count as further keys. For a parameter, the last column holds the values."""

    columns: list[Cells]
    origins: Rows
    is_whole: bool


def key_titles(entity: Entity) -> list[str]:
    titles = [set_name(entity.domain, n, entity) for n in range(entity.arity or 0)]
    if entity.kind == "set":
        plain = [entity.name] if entity.dim == 1 else [str(n + 1) for n in range(entity.dim)]
        titles += [own[0].text if own else name for own, name in zip(label_holders(entity), plain)]
    return titles


def _batch(
    evaluator: Evaluator, state: EntityState, keys: list[Cells], count: int, most: int
) -> tuple[list[Cells], Rows]:
    given, entity = lookup.settled(evaluator, state), state.entity
    is_given = given.table.find(keys, count) >= 0
    filled = ORIGINS.index("computed" if entity.definition else "default")
    origins = np.where(is_given, ORIGINS.index("given"), filled).astype(np.int8)
    if entity.kind == "set":
        sets = sets_as_written(evaluator, state, keys, count)
        sizes = np.where(sets.unknown, 0, np.minimum(np.nan_to_num(sets.sizes), most))
        kept = np.diff(np.minimum(sizes.cumsum(), most), prepend=0)
        owners, ordinals = fan_out(kept, evaluator.budget)
        none = [np.zeros(0)] * entity.dim
        members = sets.family.at(sets.which[owners], ordinals) if len(owners) else none
        return [*(column[owners] for column in keys), *members], origins[owners]
    keys, count = [column[:most] for column in keys], min(count, most)
    values, origins = lookup.cells_at(evaluator, state, keys, count, True), origins[:most]
    lacking = is_unknown(values)
    origins[lacking] = ORIGINS.index("unknown")
    if given.is_whole and not given.formula:
        origins[lacking & ~is_given[:most]] = ORIGINS.index("missing")
    return [*keys, values], origins


def listed(state: EntityState, most: int, most_keys: float = np.inf) -> Listed:
    """The first entries. Of an index set larger than `most_keys`, only those that were given."""
    evaluator, parts, origins = Evaluator.of(state), [], [np.zeros(0, np.int8)]
    room, is_whole = most + 1, True
    try:
        for keys, count in () if state.is_doubted else key_batches(evaluator, state, most_keys):
            columns, own = _batch(evaluator, state, keys, count, room)
            parts.append(columns)
            origins.append(own)
            if (room := room - len(own)) <= 0:
                break
    except (LimitReached, RecursionError):
        is_whole = False
    width = len(key_titles(state.entity)) + (state.entity.kind != "set")
    columns = [column[:most] for column in joined(parts, width)]
    return Listed(columns, np.concatenate(origins)[:most], is_whole and room > 0)


def entity_table(state: EntityState) -> KeyedTable:
    entity = state.entity
    try:
        is_vast = product_size(Evaluator.of(state), entity.domain.clauses) > MOST_ENTRIES
    except LimitReached:
        is_vast = False
    only_given = is_vast and bool(state.supply)
    keys, origins, is_whole = listed(state, MOST_ENTRIES, MOST_ENTRIES if only_given else np.inf)
    measures = [] if entity.kind == "set" else [Measure(entity.name, keys.pop(), origins)]
    omission = "The index set is too large, so only what the data gives is listed." * only_given
    if not is_whole:
        some = f"Only the first {len(origins):,} entries are listed."
        omission = some if len(origins) else "It is too large to list."
    if not keys and not measures:
        keys = [np.zeros(0)]
    titles = key_titles(entity) or [entity.name] * len(keys)
    return KeyedTable(titles, keys, measures, partial(_place, state, keys), omission)


def _rows_equal(columns: Sequence[Cells], count: int, key: Sequence[Cells]) -> list[int]:
    return [*np.flatnonzero(RowIndex(key, 1).find(columns, count) >= 0).tolist()]


def _place(state: EntityState, keys: Sequence[Cells], entry: int) -> Place:
    """The token or command that gives the value; else the dot, the formula or the declaration."""
    entity, key = state.entity, [column[entry : entry + 1] for column in keys]
    given = lookup.settled(Evaluator.of(state), state)
    stack, arity = given.stack, entity.arity or 0
    for row in _rows_equal(stack.keys, stack.count, key[:arity])[-1:]:
        layer, row = stack.locate(row)
        if not isinstance(layer, DataLayer):
            return layer.place or entity.place
        if entity.kind != "set":
            return layer.value_place(row)
        members = _rows_equal(layer.members, len(layer.entries), key[arity:])
        return layer.cell_place(members[0]) if members else layer.place
    layers = data_layers(state)
    for layer in layers:
        if dots := dot_tokens(layer, key):
            return layer.given.tokens.place(dots[0])
    if given.formula:
        return given.formula.place
    return layers[0].place if layers else entity.place
