"""Completion inside a data statement: names, and the members that are valid at that position."""

from __future__ import annotations

import numpy as np

from ampl_lsp.data.blocks import Entries
from ampl_lsp.evaluation.frames import ONE_ROW
from ampl_lsp.evaluation.indexing import keyed
from ampl_lsp.features.common.data_cursor import Slot, cursor, slot_at
from ampl_lsp.features.common.summaries import declaration
from ampl_lsp.features.common.view import DataStatement, View
from ampl_lsp.features.completion.candidates import (
    candidates,
    domain_over,
    labels_among,
    labels_given,
    still_open,
)
from ampl_lsp.features.completion.items import Completion, Item, member_items
from ampl_lsp.model.terms import Domain, Entity, factors
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Statement
from ampl_lsp.text.cells import bits, data_text, to_cells
from ampl_lsp.text.wording import shortened


def complete(view: View, data: DataStatement, statement: Statement, offset: int) -> Completion:
    base, tokens, node = view.document.start_of[statement], data.tokens, statement.node
    assert isinstance(node, nodes.Data)
    token, start, end = cursor(tokens, statement, offset - base)
    start, end, is_written = start + base, end + base, end > start
    typed = view.source.slice(start, offset)
    in_head = not any(
        tokens.mark(mark) in ("=", "[") for mark in tokens.marks[tokens.marks < token][:4].tolist()
    )
    if node.keyword and (
        token == 0 or (in_head and node.keyword != "set" and tokens.mark(0) == ":")
    ):
        kinds = ("set",) if node.keyword == "set" else (node.keyword, "set")[: 1 + (token == 1)]
        listed = [str(tokens.member(each)) for each in range(1, min(token, 200))]
        return Completion(start, end, data_names(view, kinds, statement, listed))
    if tokens.mark(1) == "[" and node.keyword == "set" and not data.head.set:
        entities = [view.instance.entities.get(str(tokens.member(0)))]
        data = data._replace(entities=entities, given=None)
    slot = slot_at(data, token, is_written=is_written)
    if slot is None or data.owner is None:
        return Completion(start, end, [])
    return Completion(start, end, _members(view, data, slot, token if is_written else -1, typed))


def data_names(
    view: View, kinds: tuple[str, ...], own: Statement | None, listed: list[str]
) -> list[Item]:
    """Those without data first, and of those the ones without a default."""
    given = {
        target.name
        for statement, each in view.instance.givens.items()
        if statement is not own
        and (statement.path != view.path or statement in view.document.start_of)
        for target in each.head.targets
    }
    entities = [
        e
        for e in view.instance.entities.values()
        if e.kind in kinds and not e.definition and e.name not in listed
    ]
    first = view.instance.entities.get(listed[-1]) if listed else None
    if first and first.kind == "param":
        entities = [entity for entity in entities if entity.arity == first.arity]
    entities.sort(key=lambda e: (kinds.index(e.kind), e.name in given, e.default is not None))
    return [
        Item(
            e.name,
            e.kind,
            shortened(declaration(e).text, 80),
            "It already has data." * (e.name in given),
        )
        for e in entities
    ]


def _members(view: View, data: DataStatement, slot: Slot, own_token: int, typed: str) -> list[Item]:
    entity = data.params[slot.number] if slot.kind == "value" and data.params else data.owner
    state = entity and view.state(entity, data.statement)
    if not state or state.is_doubted or (slot.kind == "value" and not data.params):
        return []
    entity, evaluator = state.entity, view.evaluator(data.statement).inside(state)
    domain, position, keys, start = entity.domain, slot.number, slot.keys, ONE_ROW
    subscripts = None
    if slot.kind == "value" or (entity.kind == "set" and slot.kind != "subscript"):
        bound = next((r.term for r in entity.restrictions if r.operator in ("in", "within")), None)
        if bound is None:
            return []
        if slot.kind == "value":
            own, position, keys = [keys.get(n) for n in range(entity.arity or 0)], 0, {}
        else:
            own = [
                data.tokens.member(t) for t in (data.head.set.subscripts if data.head.set else ())
            ]
        subscripts = [to_cells([member]) for member in own]
        if len(subscripts) != entity.arity:
            return []
        domain, start = domain_over(bound), keyed(entity.domain, subscripts, 1)
    found = candidates(evaluator, domain, position, keys, start)
    is_open = None
    if slot.kind != "value":
        is_open = still_open(found, labels_given(evaluator, state, subscripts, position, keys))
        if slot.earlier:  # The analysis drops a line whose last record is unfinished.
            earlier = Entries(data.tokens, [slot.earlier], len(domain.dummies), None, None)
            on_line = earlier.keys_at(np.arange(len(earlier)))
            is_open &= still_open(found, labels_among(on_line, position, keys))
        beside = [token for token in slot.beside if token != own_token]
        is_open &= ~np.isin(bits(found.cells), [data.tokens.pattern(token) for token in beside])
    return member_items(found.cells, typed, data_text, set_name(domain, position, entity), is_open)


def set_name(domain: Domain, position: int, entity: Entity) -> str:
    if position >= len(domain.dummies):
        return entity.name
    dummy = domain.dummies[position]
    return (factors(dummy.clause.source, dummy.position) or [dummy.clause.source])[0].text
