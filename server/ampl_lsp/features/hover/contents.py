"""What to say about the text under the cursor."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ampl_lsp.evaluation import lookup, set_algebra
from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.entries import members_of
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.frames import ONE_ROW
from ampl_lsp.evaluation.indexing import expand, keyed, product_size, steps_of
from ampl_lsp.evaluation.search import Path, narrowed
from ampl_lsp.features.common import vocabulary
from ampl_lsp.features.common.data_cursor import Slot, slot_at
from ampl_lsp.features.common.data_text import member_text, wrapped
from ampl_lsp.features.common.subjects import terms_at
from ampl_lsp.features.common.summaries import Part, comment, declaration, quantity, summary
from ampl_lsp.features.common.tables import table_at, table_summary
from ampl_lsp.features.common.view import DataStatement, View
from ampl_lsp.features.hover import expansion
from ampl_lsp.model.builtins import FUNCTIONS, PREDEFINED
from ampl_lsp.model.proofs import label_holders
from ampl_lsp.model.scope import Bound
from ampl_lsp.model.terms import (
    Constant,
    Domain,
    Dummy,
    Entity,
    EntityUse,
    Loop,
    Term,
    factors,
    walk,
)
from ampl_lsp.project.analysis import Span
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Place, Statement
from ampl_lsp.syntax.lexer import lex
from ampl_lsp.text.cells import (
    Member,
    member_at,
    model_text,
    subscripted_text,
    to_cells,
    tuple_text,
)

_MOST_MEMBERS = 20


class Hover(NamedTuple):
    span: Span | None
    parts: list[Part]


def hover(view: View, offset: int) -> Hover | None:
    if named := table_at(view, offset):
        return Hover(view.locate(named[0]), table_summary(view, named[1]))
    if (found := view.at(offset)) is None:
        start, end = view.source.line_span(view.source.line_of(offset))
        is_directive = b"ampl-lsp:" in view.source.part(start, min(end, start + 200))
        return (
            Hover(Span(view.path, start, end), linking(view))
            if is_directive and view.analyses
            else None
        )
    statement, inner = found
    data = view.data(statement)
    place, parts = (
        _in_data(view, data, statement, inner) if data else _in_model(view, statement, inner)
    )
    return Hover(view.locate(place), parts) if parts else None


def linking(view: View) -> list[Part]:
    return [Part(f"Checked as {each.title}: {each.link.why}.") for each in view.analyses[:5]]


def _in_data(
    view: View, data: DataStatement, statement: Statement, offset: int
) -> tuple[Place, list[Part]]:
    tokens, node = data.tokens, statement.node
    assert isinstance(node, nodes.Data)
    token = tokens.at(statement, offset)
    if token is None or offset < len(node.keyword):
        is_keyword = node.keyword and offset <= len(node.keyword)
        parts = [Part(vocabulary.KEYWORDS[node.keyword]), *linking(view)] if is_keyword else []
        return statement.place(0, len(node.keyword)), parts
    place = tokens.place(token)
    for target, entity in zip(data.head.targets, data.entities):
        if target.token == token:
            return target.place, [
                *(summary(view, entity, data.statement) if entity else ()),
                *linking(view)[:1],
            ]
    if data.is_keyword(token):
        return place, [Part(vocabulary.KEYWORDS[tokens.text(token)])]
    slot, owner = slot_at(data, token), data.owner
    if slot is None or owner is None or tokens.mark(token) not in ("", "."):
        return place, []
    if slot.kind == "value":
        return place, _cell(view, data, slot, token)
    if (member := tokens.member(token)) is None:
        return place, []
    if slot.kind == "subscript":
        holders = [factors(d.clause.source, d.position) for d in owner.domain.dummies]
    else:
        holders = label_holders(owner)
    own = [] if owner.kind != "set" or slot.kind == "subscript" else [owner]
    return place, _member(view, member, (holders[slot.number :] or [[]])[0], data.statement, own)


def _cell(view: View, data: DataStatement, slot: Slot, token: int) -> list[Part]:
    entity = data.params[slot.number] if data.params else data.owner
    keys = [slot.keys.get(position) for position in range(data.shape.arity or 0)]
    if entity is None:
        return []
    member = data.tokens.member(token)
    if not data.params:
        claim = f"{tuple_text(keys)} {'in' if member == '+' else 'not in'} {entity.name}"
        return [Part(claim, True), declaration(entity)]
    name = subscripted_text(entity.name, keys)
    after = [declaration(entity), *map(Part, filter(None, [comment(view, entity)]))]
    blank = data.given.reading.blank if data.given else None
    if data.tokens.mark(token) != "." and data.tokens.pattern(token) != blank:
        return [Part(f"{name} = {model_text(member)}", True), *after]
    state, evaluator = view.state(entity, data.statement), view.evaluator(data.statement)
    in_data = data.tokens.member(data.head.default) if data.head.default is not None else None
    default = state and (lookup.settled(evaluator, state).stack.default or state.entity.default)
    if in_data is not None:
        return [
            Part(f"{name} = {model_text(in_data)}", True),
            Part("By the default in this statement."),
            *after,
        ]
    if not state or not default:
        return [Part(name, True), Part("No value is given here, and there is no default."), *after]
    row = keyed(state.entity.domain, [to_cells([key]) for key in keys], 1)
    result = member_at(evaluator.inside(state).value(default, row), 0)
    shown = default.text if result is None else model_text(result)
    return [
        Part(f"{name} = {shown}", True),
        Part(f"By default {default.text}".strip() + "."),
        *after,
    ]


def _member(
    view: View, member: Member, holders: list[Term], statement: Statement, own: list[Entity]
) -> list[Part]:
    evaluator, name = view.evaluator(statement), model_text(member)
    lines = [
        f"{name} is {'a member' if entity.dim == 1 else 'in a member'} of {entity.name}."
        for entity in own
    ]
    for holder in holders[:2]:
        with suppress(LimitReached, KeyError):
            holds = evaluator.holder_contains(holder, to_cells([member]))[0]
            verb = {1: "is a member of", 0: "is not a member of"}.get(
                holds, "stands for a member of"
            )
            lines.append(f"{name} {verb} {holder.text}.")
    named = [*own, *(holder.entity for holder in holders if isinstance(holder, EntityUse))]
    return (
        [Part(" ".join(lines)), *(summary(view, named[0], statement) if named else ())]
        if lines
        else []
    )


def _in_model(view: View, statement: Statement, offset: int) -> tuple[Place, list[Part]]:
    bound, node = view.bound(statement), statement.node
    for start, end, meaning in bound.names:
        if start <= offset < end:
            return statement.place(start, end), _name(view, bound, meaning, offset)
    before = None
    for word in lex(statement.text):
        if word.end > offset:
            break
        before = word
    else:
        return statement.place(0, 0), []
    place = statement.place(word.start, word.end)
    if word.start > offset or word.kind == "comment":
        return place, []
    for inner in nodes.flattened(node):
        if isinstance(inner, nodes.FileCommand) and inner.file.start <= offset <= inner.file.end:
            place = statement.place(inner.file.start, inner.file.end)
            target = view.analysis.targets.get(place) if view.analysis else None
            return place, [
                Part(f"Reads {os.path.basename(target)}."),
                *linking(view),
            ] if target else []
        for name, _ in inner.settings if isinstance(inner, nodes.Options) else ():
            if name.start <= offset <= name.end and (text := vocabulary.option_meaning(name.text)):
                return place, [Part(f"option {name.text}", True), Part(text)]
    if before and before.text == "." and word.text in vocabulary.SUFFIXES:
        return place, [Part(f".{word.text}", True), Part(vocabulary.SUFFIXES[word.text])]
    keyword = "subject" if before and before.text in ("subject", "subj") else word.text
    parts = [Part(vocabulary.KEYWORDS[keyword])] if keyword in vocabulary.KEYWORDS else []
    if word.start == 0:
        return place, [*parts, *linking(view)] if parts else []
    with suppress(LimitReached, KeyError):
        return _expression(view, bound, place, parts)
    return place, parts


def _name(view: View, bound: Bound, meaning: Entity | Dummy | str, offset: int) -> list[Part]:
    if isinstance(meaning, str):
        if function := FUNCTIONS.get(meaning):
            return [Part(function.signature(meaning), True), Part(function.meaning)]
        return [Part(meaning, True), Part(PREDEFINED[meaning][1])]
    if isinstance(meaning, Dummy):
        return _dummy(view, meaning)
    parts = summary(view, meaning)
    with suppress(LimitReached, KeyError):
        use = next(terms_at(bound, offset), None)
        if isinstance(use, EntityUse) and use.operands and not use.free:
            parts = _constant(view.evaluator(), use) + parts
        if meaning.kind in ("constraint", "objective") and (state := view.state(meaning)):
            text = expansion.first_member(view.evaluator().inside(state), state.entity)
            parts += (
                [
                    Part("With the data:" if not meaning.arity else "The first, with the data:"),
                    Part(text, True),
                ]
                if text
                else []
            )
    return parts


def _dummy(view: View, dummy: Dummy) -> list[Part]:
    if not hasattr(dummy, "clause"):
        return []
    source = dummy.clause.source
    slots = [
        slot.name or "" if isinstance(slot, Dummy) else slot.text for slot in dummy.clause.slots
    ]
    left = slots[0] if len(slots) == 1 else f"({','.join(slots)})"
    parts = [Part(f"{left} in {source.text}", True)]
    if isinstance(source, EntityUse):
        return parts + summary(view, source.entity)
    with suppress(LimitReached, KeyError):
        parts += _constant(view.evaluator(), source) if not source.free else []
    return parts


def _constant(evaluator: Evaluator, term: Term) -> list[Part]:
    if not term.is_set:
        value = member_at(evaluator.value(term, ONE_ROW), 0)
        return [] if value is None else [Part(f"{term.text} = {model_text(value)}", True)]
    size = float(set_algebra.sizes(evaluator, term, ONE_ROW)[0])
    parts = [Part(f"{term.text} has {quantity(size, 'member')}.")] if size == size else []
    with suppress(LimitReached):
        if members := members_of(evaluator, evaluator.sets(term, ONE_ROW), 0, _MOST_MEMBERS):
            words = [*map(member_text, members), *["..."] * (size > _MOST_MEMBERS)]
            parts.append(Part("\n".join(wrapped("", words, "")).strip(), True))
    return parts


def _expression(
    view: View, bound: Bound, word: Place, parts: list[Part]
) -> tuple[Place, list[Part]]:
    evaluator, offset = view.evaluator(), word.start
    term = next((t for t in terms_at(bound, offset) if offset < t.place.end), None)
    domains = [d for d in bound.domains if d.place.start <= offset < d.place.end]
    domain = min(domains, key=lambda each: each.place.end - each.place.start, default=None)
    if term is None or (domain and domain.place.start > term.place.start):
        return (
            (domain.place, _size(evaluator, bound, domain, "member") + parts)
            if domain
            else (word, parts)
        )
    if isinstance(term, Constant):
        for use in walk(bound.roots):
            if isinstance(use, EntityUse) and term in use.operands:
                dummy = use.entity.domain.dummies[use.operands.index(term)]
                holders = factors(dummy.clause.source, dummy.position)
                return word, _member(view, term.value, holders, bound.statement, [])
        around = [
            t for t in terms_at(bound, offset) if t is not term and not t.free and not t.varies
        ]
        term = around[0] if around else term
    found = _constant(evaluator, term) if not term.free and not isinstance(term, Constant) else []
    if isinstance(term, Loop) and not (found and term.is_set):
        found += _size(
            evaluator, bound, term.domain, "term" if term.operator in ("sum", "prod") else "member"
        )
    return term.place if found else word, found + parts


def _size(evaluator: Evaluator, bound: Bound, domain: Domain, unit: str) -> list[Part]:
    """If it depends on outer dummies, the least and the most."""
    if domain.is_product:
        size = product_size(evaluator, domain.clauses)
        return [Part(f"{quantity(size, unit)}.")] if size == size else []
    outer = sorted(
        (d for d in bound.domains if d.place.start < domain.place.start),
        key=lambda d: d.place.start,
    )
    path: Path = tuple(clause for each in outer for clause in each.clauses)
    sizes, lost = [], np.zeros(1, bool)
    for frame in expand(evaluator, narrowed(path, domain.free), ONE_ROW, lost):
        counts, unsure = np.zeros(frame.count), np.zeros(frame.count, bool)
        for batch in expand(evaluator, steps_of(domain), frame, unsure):
            np.add.at(counts, batch.rows_in(frame), 1)
        lost |= unsure.any()
        sizes += [counts.min(), counts.max()]
    if lost[0] or not sizes:
        return []
    names = ", ".join(sorted(dummy.name or "" for dummy in domain.free))
    if min(sizes) == max(sizes):
        return [Part(quantity(sizes[0], unit) + (f" for each {names}." if names else "."))]
    return [Part(f"{int(min(sizes)):,} to {quantity(max(sizes), unit)}, depending on {names}.")]
