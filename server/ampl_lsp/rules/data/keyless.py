"""Values that are listed without their keys, as other languages list an array."""

from __future__ import annotations

import numpy as np

from ampl_lsp.data.given import DataLayer
from ampl_lsp.evaluation.frames import ONE_ROW
from ampl_lsp.evaluation.indexing import domain_size, expand, keys_hold, steps_of
from ampl_lsp.model.nouns import declared_here
from ampl_lsp.rules.data.rows import MOST_ROWS_LOCATED, Supplied
from ampl_lsp.syntax.findings import Finding, Fix
from ampl_lsp.text.cells import data_text, is_string, known_rows


def keyless(supplied: Supplied, layer: DataLayer) -> Finding | None:
    """For a faulty statement that holds just one number for each member of the index set."""
    given, entity, evaluator = layer.given, supplied.entity, supplied.evaluator
    tokens, domain = given.tokens, entity.domain
    if len(given.head.targets) != 1 or layer.column is None or not entity.arity:
        return None
    first, end = given.head.body + (tokens.mark(given.head.body) == "="), len(tokens)
    if is_bracketed := (tokens.mark(first), tokens.mark(end - 1)) == ("[", "]"):
        first, end = first + 1, end - 1
    count = end - first
    if count < 2 or np.isnan(tokens.span(first, min(end, first + 10))).any():
        return None
    if domain_size(evaluator, domain) != count or np.isnan(tokens.span(first, end)).any():
        return None
    batch = next(expand(evaluator, steps_of(domain), ONE_ROW))
    keys = [
        " ".join(map(data_text, key))
        for key in known_rows([batch[d] for d in domain.dummies], MOST_ROWS_LOCATED)
    ]
    opening = [tokens.cells[first + n :][:1] for n in range(entity.arity)]
    may_have_keys = (
        count % (entity.arity + 1) == 0
        and not is_bracketed
        and not any(is_string(batch[d]).all() for d in domain.dummies)
    )
    if may_have_keys and (count == entity.arity + 1 or keys_hold(evaluator, domain, opening)[0]):
        return None  # The count is chance.
    place = tokens.place(first - is_bracketed, end - 1 + is_bracketed)
    rows = [f"{key} {tokens.text(first + n)}" for n, key in enumerate(keys)]
    example = f"param {entity.name} := {'  '.join(rows[:2])} ..."
    message = f"in data each value follows its key, as in: {example}"
    fixes = (
        (Fix("Put its key before each value", ((place, "\n  ".join(rows)),)),)
        if len(keys) == count
        else ()
    )
    return Finding("data-shape", place, message, declared_here(entity), fixes)
