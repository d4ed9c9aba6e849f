"""Punctuation that a data statement lacks or misplaces, judged by the declared names in it."""

from collections.abc import Mapping
from itertools import islice

import numpy as np

from ampl_lsp.data.given import Given
from ampl_lsp.model.terms import Entity
from ampl_lsp.syntax.findings import Finding, Fix, insertion
from ampl_lsp.syntax.misplaced import missing_semicolon
from ampl_lsp.text.cells import string_bits

_WIDEST_HEADER = 200
_MOST_KEYWORDS_TRIED = 200

Slip = tuple[Finding, list[Entity]]  # With the entities that the statement is meant for.


def punctuation_slip(given: Given, entities: Mapping[str, Entity]) -> Slip | None:
    return _in_header(given, entities) or _swallowed_statement(given, entities)


def _swallowed_statement(given: Given, entities: Mapping[str, Entity]) -> Slip | None:
    """The parser sees a new statement only where `:` or `:=` follows its name."""
    tokens = given.tokens
    ends_in_a_head = len(tokens) > 2 and tokens.member(len(tokens) - 2) == "set"
    if not given.reading.findings and not ends_in_a_head:
        return None
    keywords = [string_bits("set"), string_bits("param")]
    places = (
        first + token
        for (_, _, run), first in zip(tokens.pieces, tokens.firsts)
        if any(map(run.holds, keywords))
        for token in np.flatnonzero(np.isin(run.patterns, keywords)).tolist()
    )
    for token in islice(places, _MOST_KEYWORDS_TRIED):
        entity = entities.get(str(tokens.member(token + 1)))
        is_named = entity and entity.kind == tokens.text(token)
        if entity and is_named and token and b"\n" in tokens.gap_after(token - 1):
            finding = missing_semicolon(tokens.place(token - 1))
            return finding, [*filter(None, given.entities), entity]
    return None


def _in_header(given: Given, entities: Mapping[str, Entity]) -> Slip | None:
    statement, tokens, head = given.statement, given.tokens, given.head
    if head.set or head.default is not None or not head.params or not statement.is_sound:
        return None
    start = head.params[0].token
    end = tokens.next_mark(start)
    if not 1 < end - start <= _WIDEST_HEADER or tokens.mark(end) != "=":
        return None
    first, *rest = (entities.get(str(tokens.member(token))) for token in range(start, end))
    meant = [entity for entity in (first, *rest) if entity]
    are_params = all(entity and entity.kind == "param" for entity in rest)
    if first is None:
        return None
    place = head.params[0].place
    if start == 0 and first.kind == "param" and are_params:
        message = "several parameters in one table need a ':' after 'param'"
        fixes = insertion(statement.place(0, len("param")).after, ":")
    elif start == 1 and first.kind == "set" and are_params:
        message = f"a set that a table defines needs a ':' after it: param: {first.name}: ..."
        fixes = insertion(place.after, ":")
    elif start == 1 and (first.arity or 0) > 1 and not any(rest):
        message = f"for a table of one parameter, the ':' goes after its name: param {first.name}:"
        edits = (tokens.place(0), ""), (place.after, ":")
        fixes = (Fix(f"Move the ':' after {first.name}", edits),)
    else:
        return None
    return Finding("syntax-error", place, message, fixes=fixes), meant
