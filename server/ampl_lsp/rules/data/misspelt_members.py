"""Telling a slip in a set's own list from slips in the labels that refer to it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from ampl_lsp.data.blocks import Entries
from ampl_lsp.data.given import DataLayer, Given
from ampl_lsp.model.terms import Entity, EntityUse
from ampl_lsp.rules.data.short_sets import label_reason
from ampl_lsp.syntax.findings import Finding, Fix, Place, replacement
from ampl_lsp.text.cells import Cells, Member, bits, data_text, model_text, plain_text, to_members
from ampl_lsp.text.wording import closest

_MOST_MEMBERS = 5000
_MOST_LABELS = 10
_SAMPLED = _MOST_MEMBERS
_MOST_TRIED = 3


def _unused_near(
    entity: Entity, used: Member, givens: Sequence[Given], more: Sequence[Cells]
) -> tuple[Member, Place] | None:
    """A member much like `used` that the set lists, and that is a key in no other statement."""
    layers = [
        (own, layer)
        for given in givens
        for own, layer in given.layers
        if isinstance(layer, DataLayer)
    ]
    for listing in (
        layer for own, layer in layers if own is entity and len(layer.entries) <= _MOST_MEMBERS
    ):
        (cells,) = listing.members
        members = to_members(cells)
        # All numbers look alike.
        rows = {
            plain_text(m): n
            for n, m in enumerate(members)
            if m is not None and str in (type(m), type(used))
        }
        others = [layer.entries for _, layer in layers if layer.given is not listing.given]
        subscripts = [
            column
            for _, layer in layers
            if layer.column is None and layer.given is not listing.given
            for column in layer.keys
        ]
        for _ in range(_MOST_TRIED):
            if (near := closest(plain_text(used), rows)) is None:
                break
            row = rows.pop(near)
            if (
                not _occurs(int(bits(cells)[row]), others, [*subscripts, *more])
                and (member := members[row]) is not None
            ):
                return member, listing.key_place(row, 0)
    return None


def _occurs(pattern: int, statements: Sequence[Entries], more: Sequence[Cells]) -> bool:
    """Most members show in a sample of some column, which saves going through large ones."""

    def columns() -> Iterator[Cells]:
        for entries in statements:
            yield from entries.keys_at(np.arange(min(len(entries), _SAMPLED)))
        large = [entries for entries in statements if len(entries) > _SAMPLED]
        for entries in large:
            rows = np.linspace(0, len(entries) - 1, _SAMPLED, dtype=np.intp)
            yield from (entries.key_at(rows, position) for position in range(entries.arity))
        yield from more
        yield from (column for entries in large for column in entries.keys)

    return any((bits(column) == pattern).any() for column in columns())


def blame_misspelt_members(
    findings: list[Finding], givens: Sequence[Given], more: Sequence[Cells]
) -> list[Finding]:
    """If several statements agree on a spelling and only the set differs, the set is wrong.

    With just one there is no telling, so its label keeps the blame and points to the set. `more`
    holds the labels of statements that are not among `givens`.
    """
    slips: dict[tuple[Entity, Member], list[int]] = {}
    for number, finding in enumerate(findings):
        reason = label_reason(finding)
        holder = reason.holder if reason else None
        if (
            reason
            and reason.member is not None
            and isinstance(holder, EntityUse)
            and holder.dim == 1
        ):
            slips.setdefault((holder.entity, reason.member), []).append(number)
    result = dict(enumerate(findings))
    counts = Counter(entity for entity, _ in slips)
    # Where many labels miss one set, it is no slip of the pen.
    few = [(slip, numbers) for slip, numbers in slips.items() if counts[slip[0]] <= _MOST_LABELS]
    for (entity, used), numbers in few[:_MOST_LABELS]:
        if (near := _unused_near(entity, used, givens, more)) is None:
            continue
        (listed, place), echoes = near, [findings[number] for number in numbers]
        first, spelt = echoes[0], model_text(used)
        if len({echo.place.statement for echo in echoes}) == 1:
            note = place, f"{entity.name} lists {model_text(listed)} here"
            fix = Fix(
                f"Respell the member of {entity.name} as {spelt}", ((place, data_text(used)),)
            )
            result[numbers[0]] = first._replace(
                related=(*first.related, note), fixes=(*first.fixes, fix)
            )
            continue
        message = (
            f"{entity.name} has {model_text(listed)}, but {spelt} is used everywhere else; "
            f"did you mean {spelt}?"
        )
        related = tuple((echo.place, f"{spelt} is used here") for echo in echoes[:5])
        for number in numbers:
            del result[number]
        result[numbers[0]] = Finding(
            first.code, place, message, related, replacement(place, data_text(used))
        )
    return list(result.values())
