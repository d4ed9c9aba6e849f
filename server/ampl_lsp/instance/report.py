"""Gathering an instance's findings, so that one mistake gets one message."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ampl_lsp.instance.checker import Outcome
from ampl_lsp.instance.families import joined
from ampl_lsp.instance.given import DataLayer, Given
from ampl_lsp.instance.misspelt_members import blame_misspelt_members
from ampl_lsp.instance.references import Gap
from ampl_lsp.instance.values import Value
from ampl_lsp.model.names import declared_here
from ampl_lsp.model.terms import Entity, EntityUse
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Finding, Fix, Place, Statement
from ampl_lsp.text.cells import (
    Cells,
    row_at,
    subscripted_text,
)
from ampl_lsp.text.row_index import RowIndex
from ampl_lsp.text.wording import listed, others

_ABOUT_A_KEY = ("invalid-subscript", "not-within", "duplicate-member", "duplicate-value")


class MissingValues(NamedTuple):
    """The detail of `missing-value`."""

    entity: Entity
    layer: DataLayer
    keys: Sequence[Cells]


def _data_layers(value: Value) -> list[DataLayer]:
    found, supply = [], value.supply
    while supply:
        if isinstance(supply.layer, DataLayer):
            found.append(supply.layer)
        supply = supply.below
    return found[::-1]


def _data_behind(values: Iterable[Value]) -> dict[str, Place]:
    """For each file that gives data to these values, the nearest statement that does."""
    files: dict[str, Place] = {}
    waiting = list(values)
    seen = set(waiting)
    for value in waiting:
        for layer in _data_layers(value):
            files.setdefault(layer.place.statement.path, layer.place)
        new = [use for use in value.uses.values() if use not in seen]
        seen.update(new)
        waiting += new
    return files


def _user(use: EntityUse) -> str:
    node = use.place.statement.node
    if isinstance(node, nodes.Declaration):
        return "a check" if node.kind == "check" else node.name.text
    return "a command"


class Report:
    def __init__(self) -> None:
        self._findings: dict[tuple[Place, str], Finding] = {}
        self._gaps: dict[Entity, list[Gap]] = {}
        self._absent: dict[Entity, EntityUse] = {}
        self._read_twice: set[str] = set()

    def add(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            place = finding.place
            if finding.code == "duplicate-declaration" and finding.related[0][0] == place:
                if place.statement.path in self._read_twice:
                    continue
                self._read_twice.add(place.statement.path)
            kind = "key" if finding.code in _ABOUT_A_KEY else finding.code
            self._findings.setdefault((place, kind), finding)

    def add_outcome(self, outcome: Outcome, values: Mapping[Entity, Value]) -> None:
        """`values` are those that the checked terms use."""
        if outcome.findings:
            files = _data_behind(values.values())
            self.add(_naming_data(finding, files) for finding in outcome.findings)
        for gap in outcome.gaps:
            self._gaps.setdefault(gap.value.entity, []).append(gap)
        for use in outcome.absent:
            self._absent.setdefault(use.entity, use)

    def add_swap(self, use: EntityUse, order: tuple[int, ...], is_verified: bool) -> None:
        written = [subscript.text for subscript in use.operands]
        meant = f"{use.entity.name}[{','.join(written[n] for n in order)}]"
        edits = tuple((s.place, written[n]) for s, n in zip(use.operands, order))
        fixes = (Fix(f"Write {meant}", edits),)
        if (error := self._findings.get((use.place, "key"))) and not error.fixes:
            message = f"{error.message}; did you mean {meant}?"
            self._findings[use.place, "key"] = error._replace(message=message, fixes=fixes)
        elif not is_verified and not error:
            message = (
                f"{use.entity.name} is indexed over {_domain_text(use.entity)}, so these "
                f"subscripts look swapped; did you mean {meant}?"
            )
            self.add(
                [
                    Finding(
                        "swapped-subscripts", use.place, message, declared_here(use.entity), fixes
                    )
                ]
            )

    def excuse(self, entity: Entity) -> None:
        """What the program goes on to supply is not missing."""
        self._gaps.pop(entity, None)
        self._absent.pop(entity, None)

    def settle_missing(self, has_data: bool) -> None:
        """Nothing more will be supplied to what lacks values now."""
        gaps, absent = self._gaps, self._absent
        self._gaps, self._absent = {}, {}
        if not has_data:
            return
        for entity, found in gaps.items():
            self.add([_missing_values(entity, found)])
        for entity, use in absent.items():
            message = f"the data gives nothing for {entity.name}, but {_user(use)} needs it"
            related = ((use.place, f"{entity.name} is used here"),)
            self.add([Finding("missing-data", entity.place, message, related, detail=entity)])

    def findings(self, givens: Mapping[Statement, Given]) -> list[Finding]:
        return blame_misspelt_members(list(self._findings.values()), list(givens.values()))


def _domain_text(entity: Entity) -> str:
    return "{" + ", ".join(clause.source.text for clause in entity.domain.clauses) + "}"


def _naming_data(finding: Finding, files: Mapping[str, Place]) -> Finding:
    elsewhere = {path: at for path, at in files.items() if path != finding.place.statement.path}
    if not elsewhere or finding.code == "analysis-limit" or not finding.place.statement.text:
        return finding
    names = listed([re.split(r"[/\\]", path)[-1] for path in list(elsewhere)[:3]])
    related = tuple((place, "with this data") for place in list(elsewhere.values())[:3])
    return finding._replace(
        message=f"{finding.message} [with {names}]", related=finding.related + related
    )


def _missing_values(entity: Entity, gaps: Sequence[Gap]) -> Finding:
    first = gaps[0]
    gaps = [gap for gap in gaps if gap.value.supply is first.value.supply]
    keys = joined([gap.keys for gap in gaps], len(first.keys))
    distinct = RowIndex(keys, len(keys[0]) if keys else 1).distinct()
    keys = [column[distinct] for column in keys]
    total = max(len(distinct), *(gap.total for gap in gaps))
    name = subscripted_text(entity.name, row_at(keys, 0))
    lacks = "has no members given" if entity.kind == "set" else "has no value"
    message = f"{name} {lacks}, but {_user(first.use)} needs it{others(total - 1)}"
    related = ((first.use.place, f"{entity.name} is used here"), *declared_here(entity))
    if layers := _data_layers(first.value):
        detail = MissingValues(entity, layers[0], keys)
        return Finding("missing-value", layers[0].place, message, related, detail=detail)
    return Finding("missing-value", first.use.place, message, related[1:])
