"""A series in a scope. Its members are bound one by one only when something asks."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, cast

import numpy as np

from ampl_lsp.model.binder import bind
from ampl_lsp.model.scope import Bound, Scope
from ampl_lsp.model.terms import VALUE, Entity
from ampl_lsp.syntax.findings import Place
from ampl_lsp.syntax.series import Member, Records, Series
from ampl_lsp.syntax.vocabulary import Kind
from ampl_lsp.text.cells import Mask
from ampl_lsp.text.patterns import deferred

_CALLED = deferred(rb"(\w+) \(")


class _Unbound:
    """What a member declares. It turns into its `Entity` when more is asked than stands here."""

    arity, dim, is_sound, holds_data = 0, VALUE, True, False
    definition = default = defined_as = None
    coefficients = ()

    def __init__(self, owner: BoundSeries, number: int, kind: Kind, name: str) -> None:
        self._owner, self._number, self.kind, self.name = owner, number, kind, name

    def __getattr__(self, attribute: str) -> Any:
        if attribute == "place":
            series = self._owner.series
            self.place = next(series.places_of(series.heads[self._number :][:1], self.name))
        else:
            self._owner.bound(self._number)
        return object.__getattribute__(self, attribute)


def _takes_subscripts(entity: Entity | None) -> int:
    """How many, if a shape's `v` or `p` can stand for it; else -1."""
    if entity is None or entity.kind not in ("var", "param") or entity.arity is None:
        return -1
    if type(entity) is Entity and (
        not entity.flags.isdisjoint(("symbolic", "random"))
        or (entity.domain.condition and not entity.arity)
    ):
        return -1
    return entity.arity


class BoundSeries:
    """A member is `plain` if its names resolve and it has nothing to report, bar its data.

    `is_clean` says that of a shape.
    """

    def __init__(self, series: Series, scope: Scope, is_clean: Callable[[bytes], bool]) -> None:
        self.series, self.setting = series, (scope.dialect, scope.has_solved, dict(scope.options))
        self._names = [*series.used_names[0], *self._called()]
        self._found = list(map(scope.entities.get, self._names))
        self.used = self._found[: len(series.used_names[0])]  # For each of those names.
        self.declared: list[Entity] = []
        self.checked: list[Entity] = []  # Those it uses whose subscripts or values may be wrong.
        self.plain: Mask = np.ones(len(series), bool)
        self._is_new = self._declares_new_names(scope)
        self._bounds: dict[int, Bound] = {}
        if series.keyword == "declare":
            self._declare(scope, is_clean)

    def fits(self, scope: Scope) -> bool:
        return (
            self.setting == (scope.dialect, scope.has_solved, scope.options)
            and self._is_new
            and self._declares_new_names(scope)
            and self._found == list(map(scope.entities.get, self._names))
        )

    def _declares_new_names(self, scope: Scope) -> bool:
        return self.series.keyword != "declare" or scope.entities.keys().isdisjoint(
            self.series.head_names
        )

    def _called(self) -> list[str]:
        return sorted(
            {name.decode() for shape in set(self.series.shapes) for name in _CALLED.findall(shape)}
        )

    def _declare(self, scope: Scope, is_clean: Callable[[bytes], bool]) -> None:
        series, plain = self.series, self.plain
        names, (used, which) = series.head_names, series.used_names
        shapes = series.shapes_with([e.name for e in self.used if e and e.kind == "param"])
        own = dict(zip(names, range(len(names))))
        called = self._names[len(used) :]
        clean = (
            set()
            if any(name in own or name in scope.entities for name in called)
            else set(filter(is_clean, set(shapes)))
        )
        plain[:] = [shape in clean for shape in shapes]
        if not self._is_new or len(own) < len(names):
            repeated = {name for number, name in enumerate(names) if own[name] != number}
            plain &= [name not in scope.entities and name not in repeated for name in names]
        self.declared = [
            cast(Entity, _Unbound(self, number, kind, name))
            for number, (name, kind) in enumerate(series.declared_kinds())
        ]
        declarer = np.full(len(used), -1)
        for name in own.keys() & used:
            at, number = self._positions[name], own[name]
            self.used[at], declarer[at] = self.declared[number] if plain[number] else None, number
        # Those that a series declares have nothing that could go wrong.
        self.checked = [e for e in self.used if type(e) is Entity and e.kind in ("var", "param")]
        arities = np.array(list(map(_takes_subscripts, self.used)), int)
        mentions = series.mentions
        resolves = (arities[which] == mentions["subscripts"]) & (
            declarer[which] < mentions["member"]
        )
        plain[mentions["member"][~resolves]] = False

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.series.used_names[0])}

    def bound(self, number: int) -> Bound:
        """Of a plain member."""
        if (bound := self._bounds.get(number)) is None:
            series, scope = self.series, Scope(self.setting[0])
            rows = slice(*series.uses["member"].searchsorted((number, number + 1)))
            entities = (self.used[at] for at in series.used_names[1][rows].tolist())
            scope.entities = {entity.name: entity for entity in entities if entity}
            scope.has_solved = self.setting[1]
            bound = bind(series.member(number), scope)
            if self.declared:
                _take_over(self.declared[number], bound)
            self._bounds[number] = bound
        return bound

    def used_by(self, members: range) -> Iterator[Entity]:
        if len(members) == len(self.series):
            return filter(None, self.used)
        rows = slice(*self.series.uses["member"].searchsorted((members.start, members.stop)))
        return filter(
            None, (self.used[at] for at in np.unique(self.series.used_names[1][rows]).tolist())
        )

    def uses_by_entity(self, members: range) -> Iterator[tuple[Entity, Records]]:
        """Of each name that these members use with subscripts, its mentions."""
        uses, which = self.series.uses, self.series.used_names[1]
        rows = np.arange(*uses["member"].searchsorted((members.start, members.stop)))
        rows = rows[uses["subscripts"][rows] > 0]
        rows = rows[np.argsort(which[rows], kind="stable")]
        for group in np.split(rows, np.flatnonzero(np.diff(which[rows])) + 1) if len(rows) else ():
            if entity := self.used[which[group[0]]]:
                yield entity, uses[group]

    def parameters_used(self, members: range) -> Iterator[tuple[Entity, Records]]:
        """With the mentions of each in these members."""
        uses, which = self.series.uses, self.series.used_names[1]
        rows = slice(*uses["member"].searchsorted((members.start, members.stop)))
        for entity in self.checked:
            if entity.kind == "param":
                yield entity, uses[rows][which[rows] == self._positions[entity.name]]

    def places_of(self, entity: Entity) -> Iterator[Place]:
        """Where its members declare, assign or use the entity."""
        series, name = self.series, entity.name
        place = entity.place
        if isinstance(place.statement, Member) and place.statement.series is series:
            yield place
        if (
            (at := self._positions.get(name)) is not None
            and (own := self.used[at])
            and own.place == place
        ):
            yield from series.places_of(series.uses[series.used_names[1] == at], name)


def _take_over(unbound: Entity, bound: Bound) -> None:
    """Others already hold the stand-in, so it becomes the entity that the binder made."""
    made = bound.entity
    assert made is not None
    vars(unbound).update(vars(made))
    unbound.__class__ = Entity
    bound.entity, bound.declared, bound.declarations = unbound, [unbound], [unbound]
    bound.names = [
        (start, end, unbound if named is made else named) for start, end, named in bound.names
    ]
