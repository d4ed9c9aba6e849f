"""The start of a data statement: which sets and parameters it gives values to."""

from typing import NamedTuple

import numpy as np

from ampl_lsp.syntax.findings import Finding, Place, Statement, insertion, replacement
from ampl_lsp.syntax.tokens import Tokens


class Target(NamedTuple):
    name: str
    token: int
    place: Place  # Of the name alone.
    suffix: str = ""
    subscripts: range = range(0)  # Tokens; only sets have them.


class Head(NamedTuple):
    set: Target | None
    params: tuple[Target, ...]
    default: int | None  # The token after `default`.
    body: int  # The first token after the head.
    findings: tuple[Finding, ...] = ()

    @property
    def targets(self) -> tuple[Target, ...]:
        return (self.set, *self.params) if self.set else self.params


class _Broken(Exception):
    def __init__(self, token: int, message: str) -> None:
        self.token, self.message = token, message


def read_head(statement: Statement, keyword: str, tokens: Tokens) -> Head:
    try:
        if keyword == "set":
            target, after = _set_target(tokens, 0)
            return Head(target, (), None, after)
        if tokens.mark(0) == ":":
            return _several(tokens, None, 1)
        if tokens.member(0) == "default" and tokens.mark(2) == ":":
            return _several(tokens, 1, 3)
        target = _target(tokens, 0)
        if tokens.member(1) != "default" or tokens.text(1) != "default":
            return Head(None, (target,), None, 1)
        if len(tokens) < 3 or tokens.mark(2) not in ("", "."):
            raise _Broken(1, "'default' needs a value after it")
        return Head(None, (target,), 2, 3)
    except _Broken as broken:
        inside = min(broken.token, len(tokens) - 1)
        place = tokens.place(inside) if inside >= 0 else statement.place(0, len(keyword))
        findings = () if statement.findings else (Finding("syntax-error", place, broken.message),)
        return Head(None, (), None, len(tokens), findings)


def _target(tokens: Tokens, token: int) -> Target:
    word = tokens.member(token)
    if not isinstance(word, str):
        raise _Broken(token, "the name of a set or parameter belongs here")
    name, _, suffix = word.partition(".")
    place = tokens.place(token)
    if suffix and tokens.text(token) == word:
        place = place._replace(end=place.start + len(name.encode()))
    return Target(name, token, place, suffix)


def _set_target(tokens: Tokens, token: int) -> tuple[Target, int]:
    target = _target(tokens, token)
    if tokens.mark(token + 1) != "[":
        return target, token + 1
    close = tokens.next_mark(token + 2)
    if tokens.mark(close) != "]":
        raise _Broken(token + 1, "this '[' is never closed; add ']'")
    return target._replace(subscripts=range(token + 2, close)), close + 1


def _several(tokens: Tokens, default: int | None, first: int) -> Head:
    key_set, after = _set_target(tokens, first)
    has_set = tokens.mark(after) == ":" and _assigns_later(tokens, after)
    first = after + 1 if has_set else first
    end = tokens.next_mark(first)
    findings: tuple[Finding, ...] = ()
    body = end
    if tokens.mark(end) == ":" and (end - first > 1 or not _assigns_later(tokens, end)):
        place = tokens.place(end)
        message = "the list of parameter names ends in ':=', not ':'"
        findings, body = (
            (Finding("syntax-error", place, message, fixes=replacement(place, ":=")),),
            end + 1,
        )
    elif end == len(tokens) and end - first > 1:
        rows = np.flatnonzero(tokens.starts_line(first + 1, end))
        body = end = first + 1 + int(rows[0]) if len(rows) else end
        findings = (missing_assignment(tokens, end - 1, "parameter names"),)
    params = tuple(_target(tokens, token) for token in range(first, end))
    return Head(key_set if has_set else None, params, default, body, findings)


def _assigns_later(tokens: Tokens, token: int) -> bool:
    return any(
        tokens.mark(mark) == "=" for mark in tokens.marks[tokens.marks > token][:50].tolist()
    )


def missing_assignment(tokens: Tokens, last: int, what: str) -> Finding:
    place = tokens.place(last)
    message = f"the {what} need ':=' after them"
    return Finding("syntax-error", place, message, fixes=insertion(place.after, " :="))
