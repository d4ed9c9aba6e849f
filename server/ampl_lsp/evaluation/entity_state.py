"""An entity in one state of the data. A state never changes, so results can be kept on it."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

from ampl_lsp.data.given import DataLayer
from ampl_lsp.evaluation.faults import Fault
from ampl_lsp.evaluation.supply import Stack, Supply, Table
from ampl_lsp.model.terms import Entity, Term

T = TypeVar("T")


class Settled(NamedTuple):
    """What was given, once checked. In `table`, whatever a fault spoiled is unknown."""

    table: Table
    formula: Term | None  # Fills the gaps: a definition or a default.
    is_whole: bool  # If not, gaps are unknown rather than absent.
    written: Table  # With the faulty values too, for showing to the user.
    stack: Stack
    valid_keys: int
    is_unknown: bool = False  # For every key.
    faults: tuple[Fault, ...] = ()
    unchecked: Settled | None = None  # What the search for the faults went by.
    cycle: int | None = None  # A row whose definition leads back to itself.


class History:
    """What the states of a large entity hand on, so that the next is checked by its changes."""

    __slots__ = ("basis", "passed")

    def __init__(self) -> None:
        self.basis: tuple[EntityState, Settled] | None = None  # The last to be settled in full.
        self.passed: EntityState | None = None  # The last to pass a check in full.


class EntityState:
    __slots__ = ("depth", "entity", "facts", "history", "is_mathprog", "size", "supply", "uses")

    def __init__(
        self,
        entity: Entity,
        supply: Supply | None,
        uses: dict[Entity, EntityState],
        is_mathprog: bool,
    ) -> None:
        self.entity, self.supply, self.uses, self.is_mathprog = entity, supply, uses, is_mathprog
        # The largest amount of data that it rests on.
        self.size: int = max([supply.size if supply else 0, *(use.size for use in uses.values())])
        self.depth: int = max([0, *(use.depth + 1 for use in uses.values())])
        self.history: History | None = None
        self.facts: dict[Hashable, Any] = {}

    @property
    def is_doubted(self) -> bool:
        return self.entity.arity is None or bool(self.supply and self.supply.is_doubted)

    @property
    def is_absent(self) -> bool:
        entity = self.entity
        has_source = self.supply or entity.definition or entity.default
        return entity.holds_data and entity.is_sound and not has_source

    def fact(self, name: Hashable, work_out: Callable[[EntityState], T]) -> T:
        """Two threads may both work a fact out; they get equal results."""
        known: T | None = self.facts.get(name)
        if known is None:
            known = self.facts[name] = work_out(self)
        return known


def data_layers(state: EntityState) -> list[DataLayer]:
    found, supply = [], state.supply
    while supply:
        if isinstance(supply.layer, DataLayer):
            found.append(supply.layer)
        supply = supply.below
    return found[::-1]
