"""An entity in one state of the data. Values never change, so results can be kept on them."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

from ampl_lsp.instance.layers import Stack, Supply, Table
from ampl_lsp.model.terms import Entity, Term
from ampl_lsp.syntax.findings import Finding

T = TypeVar("T")


class Settled(NamedTuple):
    """What was given, once checked. In `table`, whatever a fault spoiled is unknown."""

    table: Table
    formula: Term | None  # Fills the gaps: a definition or a default.
    is_whole: bool  # If not, gaps are unknown rather than absent.
    written: Table  # With the faulty values too, for showing to the user.
    stack: Stack
    valid_keys: int
    findings: tuple[Finding, ...] = ()
    is_unknown: bool = False  # For every key.


class Value:
    __slots__ = ("depth", "entity", "facts", "is_mathprog", "size", "supply", "uses")

    def __init__(
        self, entity: Entity, supply: Supply | None, uses: dict[Entity, Value], is_mathprog: bool
    ) -> None:
        self.entity, self.supply, self.uses, self.is_mathprog = entity, supply, uses, is_mathprog
        # The largest amount of data that it rests on.
        self.size: int = max([supply.size if supply else 0, *(use.size for use in uses.values())])
        self.depth: int = max([0, *(use.depth + 1 for use in uses.values())])
        self.facts: dict[Hashable, Any] = {}

    @property
    def is_doubted(self) -> bool:
        return self.entity.arity is None or bool(self.supply and self.supply.is_doubted)

    @property
    def is_absent(self) -> bool:
        entity = self.entity
        has_source = self.supply or entity.definition or entity.default
        return entity.holds_data and entity.is_sound and not has_source

    def fact(self, name: Hashable, work_out: Callable[[Value], T]) -> T:
        """Two threads may both work a fact out; they get equal results."""
        known: T | None = self.facts.get(name)
        if known is None:
            known = self.facts[name] = work_out(self)
        return known


class Memo:
    """Results of the last run and of this one. What a whole run does not ask for is dropped."""

    def __init__(self) -> None:
        self._old: dict[Hashable, Any] = {}
        self._new: dict[Hashable, Any] = {}

    def recall(self, key: Hashable) -> Any:
        return self._new.get(key) or self._old.get(key)

    def keep(self, key: Hashable, result: T) -> T:
        self._new[key] = result
        return result

    def get(self, key: Hashable, work_out: Callable[[], T]) -> T:
        found: T | None = self.recall(key)
        return self.keep(key, work_out() if found is None else found)

    def end_run(self) -> None:
        self._old, self._new = self._new, {}

    def abandon_run(self) -> None:
        """A cancelled run's new results may be large, and are about to be outdated."""
        if self._old:
            self._new = {}
        else:
            self.end_run()
