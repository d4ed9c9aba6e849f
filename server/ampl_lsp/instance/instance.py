"""The result of running a program. It no longer changes, so any thread may read it."""

from __future__ import annotations

from collections.abc import Mapping

from ampl_lsp.instance.budget import Budget
from ampl_lsp.instance.evaluator import Evaluator
from ampl_lsp.instance.given import Given
from ampl_lsp.instance.values import Value
from ampl_lsp.model.scope import Bound, Dialect
from ampl_lsp.model.terms import Entity
from ampl_lsp.syntax.findings import Finding, Statement


class Instance:
    def __init__(self, dialect: Dialect) -> None:
        self.dialect = dialect
        self.findings: list[Finding] = []
        self.bounds: dict[Statement, Bound] = {}
        self.givens: dict[Statement, Given] = {}
        self.entities: dict[str, Entity] = {}  # The last one of each name.
        self.values: dict[Entity, Value] = {}  # The last state of each.
        # A script may load several sets of data; each statement belongs to one of those states.
        self.values_by_statement: dict[Statement, Mapping[Entity, Value]] = {}
        self.used: set[Entity] = set()
        self.is_open = False  # Whether a file that was not read may use or declare anything.

    def evaluator(self, statement: Statement | None = None, rows: int | None = None) -> Evaluator:
        """With `rows`, one that does no more work than that, for answering a request."""
        values = self.values_by_statement.get(statement, self.values) if statement else self.values
        budget = Budget(rows) if rows else None
        return Evaluator(values, self.dialect.is_mathprog, budget, is_hurried=rows is not None)
