"""The fix that adds a member to its set, together with the values that the member then needs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from ampl_lsp.data.given import DataLayer, Given
from ampl_lsp.evaluation import lookup
from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.entity_state import EntityState, data_layers
from ampl_lsp.evaluation.entries import Key, key_batches
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.features.actions import supplying
from ampl_lsp.features.common.view import View
from ampl_lsp.model.proofs import label_holders
from ampl_lsp.model.terms import Apply, Constant, Entity, EntityUse
from ampl_lsp.rules.instance.missing_values import MissingValues
from ampl_lsp.rules.reasons import Reason
from ampl_lsp.syntax.findings import Fix, Place
from ampl_lsp.tables.placing import is_in_table
from ampl_lsp.text.cells import Member, data_text, known_rows, model_text, to_cells
from ampl_lsp.text.wording import counted, listed

_MOST_NAMED = 5
_MOST_KEYS = 50_000

Changes = list[tuple[Place, str]]


class _CannotFill(Exception):
    """The new member would lack values that no fix can write."""


def positions_of(holder: Entity, entity: Entity) -> list[int]:
    """The keys of a parameter, or the components of a set, that must be members of `holder`."""
    return [
        position
        for position, terms in enumerate(label_holders(entity) if entity.arity is not None else ())
        if any(isinstance(term, EntityUse) and term.entity is holder for term in terms)
    ]


def _new_keys(state: EntityState, positions: Sequence[int], members: Sequence[Member]) -> list[Key]:
    """Those of the index set, with new members in any of these positions."""
    found: dict[Key, None] = {}
    seen = 0
    for columns, count in key_batches(Evaluator.of(state), state):
        if (seen := seen + count) > _MOST_KEYS:
            raise _CannotFill
        for key in known_rows(columns):
            choices = [(own, *members) if n in positions else (own,) for n, own in enumerate(key)]
            found |= dict.fromkeys(list(product(*choices))[1:])
            if len(found) > _MOST_KEYS:
                raise _CannotFill
    return [key for key in found if any(key[n] in members for n in positions)]


def _gaps(view: View, holder: Entity, members: Sequence[Member]) -> Iterator[MissingValues]:
    """In each parameter over the set that has data and no default."""
    for entity in view.instance.entities.values():
        positions = positions_of(holder, entity) if entity.kind == "param" else []
        state = view.state(entity) if positions and entity.domain.is_product else None
        if state is None or not (layers := data_layers(state)):
            continue
        given = lookup.settled(Evaluator.of(state), state)
        keys = [] if given.formula else _new_keys(state, positions, members)
        columns = [to_cells(column) for column in zip(*keys)]
        if keys and (absent := given.written.find(columns, len(keys)) < 0).any():
            yield MissingValues(entity, layers[0], [column[absent] for column in columns])


def _listing(
    view: View, holder: Entity, members: Sequence[Member], gaps: Sequence[MissingValues]
) -> tuple[Given | None, Changes]:
    """Adds the members where the set has its own."""
    listing = holder.definition
    if isinstance(listing, Apply) and listing.operator == "{}" and listing.operands:
        text = "".join(f", {model_text(member)}" for member in members)
        return None, [(listing.operands[-1].place.after, text)]
    for given in view.instance.givens.values():
        if any(entity is holder and isinstance(own, DataLayer) for entity, own in given.layers):
            values = supplying.row_of_fillers(view, given, gaps)
            start = "\n  " if values else " "
            text = "".join(start + " ".join([data_text(member), *values]) for member in members)
            is_bare = len(given.tokens) == given.head.body
            return given, [
                (given.tokens.place(len(given.tokens) - 1).after, " :=" * is_bare + text)
            ]
    raise _CannotFill


def _fix(view: View, holder: Entity, members: Sequence[Member]) -> Fix:
    gaps = list(_gaps(view, holder, members))
    own, changes = _listing(view, holder, members, gaps)
    for given in dict.fromkeys(gap.layer.given for gap in gaps if gap.layer.given is not own):
        together = [gap for gap in gaps if gap.layer.given is given]
        filled = None if is_in_table(together[0].layer.place) else supplying.filled(view, together)
        if filled is None:
            raise _CannotFill
        changes += filled.edits
    names = list(map(model_text, members))
    shown = listed(names) if len(names) <= _MOST_NAMED else counted(len(names), "member")
    params = [gap.entity.name for gap in gaps]
    note = f", with placeholders in {listed(params)}" if gaps else ""
    return Fix(f"Add {shown} to {holder.name}{note}", tuple(changes))


def new_member(view: View, reason: Reason, use: EntityUse | None) -> list[Fix]:
    """`use` is the reference in the model, if the stray is not in data."""
    holder, member, position = reason.holder, reason.member, reason.position
    if not isinstance(holder, EntityUse) or holder.operands or member is None or position is None:
        return []
    if use and not isinstance(use.operands[position], Constant):
        return []
    try:
        # If the member that it resembles lacks values, the label is a slip.
        if reason.meant is not None and any(_gaps(view, holder.entity, [reason.meant])):
            return []
        return [_fix(view, holder.entity, [member, *reason.more])]
    except (_CannotFill, LimitReached):
        return []
