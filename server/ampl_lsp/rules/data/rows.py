"""Reporting many faulty rows of one statement."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from ampl_lsp.data.given import DataLayer
from ampl_lsp.data.layers import Layer
from ampl_lsp.evaluation.entity_state import EntityState, Settled
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.frames import Frame
from ampl_lsp.evaluation.indexing import keyed
from ampl_lsp.evaluation.set_families import Listed
from ampl_lsp.model.terms import Entity
from ampl_lsp.syntax.findings import MOST_PER_STATEMENT, Finding, Place
from ampl_lsp.text.cells import (
    Rows,
    row_at,
    subscripted_text,
)
from ampl_lsp.text.wording import others

MOST_ROWS_LOCATED = 2000
MOST_RELATED = 5


def capped(
    rows: Rows, describe: Callable[[int], Finding], most: int = MOST_PER_STATEMENT
) -> list[Finding]:
    """The last finding counts the rows that got none."""
    found: dict[Place, Finding] = {}
    seen = 0
    for row in rows[:MOST_ROWS_LOCATED].tolist():
        if len(found) == most:
            break
        finding = describe(row)
        found.setdefault(finding.place, finding)
        seen += 1
    findings = list(found.values())
    if findings:
        findings[-1] = _counting(findings[-1], len(rows) - seen)
    return findings


def _counting(finding: Finding, more: int) -> Finding:
    return finding._replace(message=finding.message + others(more))


def row_text(entity: Entity, layer: DataLayer, row: int) -> str:
    keys = layer.keys_at(np.array([0 if layer.column is None else row]))
    return subscripted_text(entity.name, row_at(keys, 0))


class Supplied:
    """All that one entity was given, as it stood when its faults were found."""

    def __init__(self, state: EntityState, unchecked: Settled) -> None:
        self.entity, self.stack = state.entity, unchecked.stack
        self.evaluator = Evaluator.of(state)
        self.evaluator.unfinished[state] = unchecked
        self._family = unchecked.table.family

    def key(self, row: int) -> Frame:
        return keyed(self.entity.domain, self.stack.keys_at(np.array([row])), 1)

    @property
    def family(self) -> Listed:
        assert isinstance(self._family, Listed)
        return self._family

    def by_layer(self, rows: Rows) -> Iterator[tuple[Layer, int, Rows]]:
        return self.stack.by_layer(rows, self.stack.firsts)

    def members_by_layer(self, rows: Rows) -> Iterator[tuple[Layer, int, Rows]]:
        return self.stack.by_layer(rows, self.family.starts[self.stack.firsts].tolist())
