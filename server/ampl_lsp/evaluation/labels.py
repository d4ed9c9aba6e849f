"""Judging the keys of a long list by their distinct labels."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ampl_lsp.evaluation.frames import Frame
from ampl_lsp.evaluation.indexing import BATCH, clause_holds, keyed, keys_hold
from ampl_lsp.evaluation.interface import Evaluates
from ampl_lsp.model.terms import Clause, Domain
from ampl_lsp.text.cells import Cells, Mask
from ampl_lsp.text.row_index import RowIndex, few_distinct


def by_labels(columns: Sequence[Cells], judge: Callable[[list[Cells]], Cells]) -> tuple[Mask, Mask]:
    """The rows that are judged false, and those judged unknown."""
    count = len(columns[0])
    if count <= BATCH or (firsts := few_distinct(columns)) is None:
        false, unknown = np.zeros(count, bool), np.zeros(count, bool)
        for batch in (slice(start, start + BATCH) for start in range(0, count, BATCH)):
            if not ((holds := judge([column[batch] for column in columns])) == 1).all():
                false[batch], unknown[batch] = holds == 0, np.isnan(holds)
        return false, unknown
    labels = [column[firsts] for column in columns]
    holds = judge(labels)

    def marked(chosen: Mask) -> Mask:
        if chosen.all() or not chosen.any():
            return np.ones(count, bool) if chosen[0] else np.zeros(count, bool)
        index = RowIndex([column[chosen] for column in labels], int(chosen.sum()))
        return index.find(columns, count) >= 0

    return marked(holds == 0), marked(np.isnan(holds))


def invalid_rows(evaluator: Evaluates, domain: Domain, keys: Sequence[Cells]) -> tuple[Mask, bool]:
    """Where `keys_hold` is false, and whether some key may have an unknown in it."""
    if len(keys[0]) <= BATCH or not domain.is_product or not all(c.dummies for c in domain.clauses):
        false, unknown = by_labels(keys, partial(keys_hold, evaluator, domain))
        return false, bool(false.any() or unknown.any())

    def holds(clause: Clause, labels: list[Cells]) -> Cells:
        return clause_holds(evaluator, clause, Frame(len(labels[0]), zip(clause.dummies, labels)))

    frame, invalid, is_unsure = (
        keyed(domain, keys, len(keys[0])),
        np.zeros(len(keys[0]), bool),
        False,
    )
    for clause in domain.clauses:
        false, unknown = by_labels([frame[d] for d in clause.dummies], partial(holds, clause))
        if false.any():
            invalid |= false
        is_unsure |= bool(unknown.any())
    return invalid, is_unsure
