"""Keys outside their index set, and members outside the set that must hold them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from ampl_lsp.data.given import DataLayer
from ampl_lsp.evaluation import faults
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.frames import ONE_ROW
from ampl_lsp.evaluation.indexing import keyed, keys_hold
from ampl_lsp.evaluation.labels import by_labels
from ampl_lsp.model.nouns import declared_here
from ampl_lsp.model.proofs import label_holders
from ampl_lsp.model.terms import Entity, Term, factors
from ampl_lsp.rules.data.rows import MOST_ROWS_LOCATED, Supplied, capped, row_text
from ampl_lsp.rules.data.short_sets import beyond_the_set
from ampl_lsp.rules.data.turned import turned_blocks
from ampl_lsp.rules.reasons import Reason, invalid_key, not_in, outside
from ampl_lsp.syntax.findings import Finding, Fix, replacement
from ampl_lsp.text.cells import (
    Cells,
    Mask,
    Rows,
    bits,
    data_text,
    model_text,
    row_at,
    tuple_text,
)
from ampl_lsp.text.row_index import RowIndex
from ampl_lsp.text.wording import others

_ROWS_SAMPLED = 50  # Of more than can be located.
_FEWEST_BEYOND = 3  # So many strange labels mean a short set, not so many slips.


def invalid_keys(supplied: Supplied, fault: faults.InvalidKeys) -> Iterator[Finding]:
    evaluator, entity = supplied.evaluator, supplied.entity

    def explain(first: int, row: int) -> Reason:
        return invalid_key(evaluator, entity.domain, supplied.key(first + row))

    for layer, first, rows in supplied.by_layer(fault.rows):
        assert isinstance(layer, DataLayer)
        if layer.column is None:
            yield _set_subscript(entity, layer, explain(first, 0))
        else:
            strays = _Strays(
                evaluator, entity, layer, label_holders(entity), partial(explain, first)
            )
            yield from strays.findings(rows, partial(keys_hold, evaluator, entity.domain))


def _set_subscript(entity: Entity, layer: DataLayer, reason: Reason) -> Finding:
    tokens = layer.target.subscripts
    tokens = tokens if reason.position is None else tokens[reason.position :][:1]
    place = layer.given.tokens.place(tokens[0], tokens[-1])
    fixes = () if reason.meant is None else replacement(place, data_text(reason.meant))
    message = f"{row_text(entity, layer, 0)}: {reason.text}{reason.advice}"
    return Finding("invalid-subscript", place, message, declared_here(entity), fixes, detail=reason)


def stray_members(supplied: Supplied, fault: faults.StrayMembers) -> Iterator[Finding]:
    evaluator, entity, bound = supplied.evaluator, supplied.entity, fault.bound
    members, stack = supplied.family.columns, supplied.stack
    frame = keyed(entity.domain, stack.keys, stack.count).take(supplied.family.owners)

    def explain(first: int, row: int) -> Reason:
        columns = [column[first + row :][:1] for column in members]
        return outside(evaluator, bound, frame.row(first + row), columns)

    def holds(first: int, columns: Sequence[Cells]) -> Cells:
        return evaluator.contains(bound, frame.take(np.full(len(columns[0]), first)), columns)

    for layer, first, rows in supplied.members_by_layer(fault.rows):
        if isinstance(layer, DataLayer):
            holders = [factors(bound, position) for position in range(len(members))]
            strays = _Strays(evaluator, entity, layer, holders, partial(explain, first))
            yield from strays.findings(rows, partial(holds, first))
        elif layer.place:
            member = tuple_text(row_at(members, first + int(rows[0])))
            message = f"{entity.name} cannot hold {member}: {explain(first, int(rows[0])).text}"
            yield Finding(
                "not-within", layer.place, message + others(len(rows) - 1), declared_here(entity)
            )


class _Strays:
    """Rows whose keys are outside the index set, or members outside the set that must hold them.

    `holders` has, for each position, the sets that are known to hold its labels.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        entity: Entity,
        layer: DataLayer,
        holders: Sequence[Sequence[Term]],
        explain: Callable[[int], Reason],
    ) -> None:
        self.evaluator, self.entity, self.layer = evaluator, entity, layer
        self.holders, self.explain = holders, explain
        self.code = "not-within" if layer.column is None else "invalid-subscript"

    def findings(self, rows: Rows, holds: Callable[[Sequence[Cells]], Cells]) -> list[Finding]:
        found = []
        for finding, turned in turned_blocks(self.entity, self.layer, rows, holds, self.explain):
            found.append(finding)
            rows = rows[(rows < turned.start) | (rows >= turned.stop)]
        is_blamed = np.zeros(len(rows), bool)
        for position, holders in enumerate(self.holders):
            entries, is_wrong = self.layer.entries, np.zeros(len(rows), bool)
            is_all = len(rows) == len(entries)
            cells = entries.keys[position] if is_all else entries.key_at(rows, position)
            for holder in holders:
                new = self._is_outside(holder, cells) & ~is_wrong
                wrong = slice(None) if new.all() else new
                found += self._labels(rows[wrong], cells[wrong], position, holder)
                is_wrong |= new
            is_blamed |= is_wrong
            if len(rows) > MOST_ROWS_LOCATED and is_blamed.all():
                break  # Their other labels can wait until so many are mended.
        return found + capped(rows[~is_blamed], self._cell)

    def _is_outside(self, holder: Term, cells: Cells) -> Mask:
        return by_labels([cells], lambda own: self.evaluator.holder_contains(holder, own[0]))[0]

    def _labels(self, rows: Rows, cells: Cells, position: int, holder: Term) -> list[Finding]:
        """One finding for each wrong label, however often it stands."""
        if not len(rows):
            return []
        patterns = bits(cells)
        # Labels come in stretches, so the first of each stands for the rest.
        starts = np.append(0, np.flatnonzero(patterns[1:] != patterns[:-1]) + 1)
        sizes = np.diff(starts, append=len(rows))
        firsts, groups = RowIndex([cells[starts]], len(starts)).groups()
        entries = self.layer.entries
        in_use = entries.key_at(np.arange(min(len(entries), MOST_ROWS_LOCATED)), position)

        def describe(group: int) -> Finding:
            own, first = np.flatnonzero(groups == group), int(starts[firsts[group]])
            cell = cells[first : first + 1]
            reason = not_in(self.evaluator.beyond(), holder, ONE_ROW, cell, position, in_use)
            stretches = zip(starts[own[:MOST_ROWS_LOCATED]].tolist(), sizes[own].tolist())
            located = (int(row) for at, size in stretches for row in rows[at : at + size])
            return self._finding(int(rows[first]), reason, located, int(sizes[own].sum()))

        found = capped(np.arange(len(firsts)), describe)
        strange = [
            each for each in found if isinstance(each.detail, Reason) and each.detail.meant is None
        ]
        if len(strange) < _FEWEST_BEYOND:
            return found
        labels = cells[starts[firsts]]
        slips = [each for each in found if each not in strange]
        if len(firsts) > len(found):  # Too many to tell apart.
            return [beyond_the_set(found, labels)]
        taken = [n for n, each in enumerate(found) if each in strange]
        return [*slips, beyond_the_set(strange, labels[taken])]

    def _cell(self, row: int) -> Finding:
        return self._finding(row, self.explain(row), [row], 1)

    def _finding(self, row: int, reason: Reason, rows: Iterable[int], count: int) -> Finding:
        """`row` is the first of the `count` rows that are wrong for this reason."""
        layer = self.layer
        message = f"{row_text(self.entity, layer, row)}: {reason.text}"
        related = declared_here(self.entity)
        if reason.position is None:
            return Finding(self.code, layer.cell_place(row), message, related, detail=reason)
        is_all = count <= MOST_ROWS_LOCATED
        located = islice(rows, count if is_all else _ROWS_SAMPLED)
        tokens = list(dict.fromkeys(layer.entries.key_token(r, reason.position) for r in located))
        shown = tokens if reason.meant is not None and is_all else tokens[:6]
        places = [layer.given.tokens.place(token) for token in shown]
        if len(tokens) > 1 or not is_all:
            message += f" ({len(tokens):,} times)" if is_all else f" ({count:,} values)"
            related += tuple((place, "and here") for place in places[1:6])
        fixes: tuple[Fix, ...] = ()
        if reason.meant is not None and is_all:
            edits = tuple((place, data_text(reason.meant)) for place in places)
            fixes = (Fix(f"Replace with {model_text(reason.meant)}", edits),)
        return Finding(self.code, places[0], message + reason.advice, related, fixes, detail=reason)
