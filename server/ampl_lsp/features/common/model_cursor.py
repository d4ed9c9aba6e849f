"""The surroundings of the cursor in model text that may be half typed."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from ampl_lsp.features.common.view import View
from ampl_lsp.model.binder import bind
from ampl_lsp.model.terms import Dummy
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.builder import mode_after
from ampl_lsp.syntax.document import Document
from ampl_lsp.syntax.findings import Statement
from ampl_lsp.syntax.lexer import CLOSERS, OPENERS, Token, code_tokens, open_brackets
from ampl_lsp.syntax.parsers import Mode, parse
from ampl_lsp.text.source import Source

_PLACEHOLDER = "_at_the_cursor"
_FILLERS = (" 0", " then 0", " := 0", ": 0", " x := 0", " then {}")
_LONGEST_REPARSED = 20_000


class Bracket(NamedTuple):
    """`arguments` has the tokens of each one before the cursor's, and then of that one."""

    name: str
    opener: str
    arguments: list[list[Token]]


def statement_before(view: View, offset: int) -> Statement | None:
    """The statement that the cursor is in or, if that lacks its end, would go on."""
    found = view.document.statement_from(offset) if offset else None
    if found is None:
        return None
    statement, start = found
    end = start + statement.size
    if start == offset:
        return (
            statement_before(view, offset - 1)
            if view.source.part(offset - 1, offset) != b";"
            else None
        )
    is_closed = (view.source.part(end - 1, end) == b";" and not _goes_on(statement)) or (
        isinstance(statement.node, nodes.Compound) and not statement.findings
    )
    is_whole = isinstance(statement.node, nodes.FileCommand) and b"\n" in view.source.part(
        end, offset
    )
    return None if offset >= end and (is_closed or is_whole) else statement


def mode_at(view: View, offset: int) -> Mode:
    """For a statement that starts there."""
    units = view.document.units
    number = bisect_left(units.starts, offset) - 1
    return (
        mode_after(units.statements[number], units.modes[number])
        if number >= 0
        else view.document.mode
    )


def _goes_on(statement: Statement) -> bool:
    """Whether its last semicolon is inside a block, or between breakpoints and slopes."""
    if not statement.findings or not statement.text or statement.size > _LONGEST_REPARSED:
        return False
    tokens = code_tokens(statement.text)
    words = [token.text for token in tokens]
    is_in_block = words[:1] in (["for"], ["if"], ["repeat"], ["{"]) and bool(open_brackets(tokens))
    return is_in_block or words.count("<<") > words.count(">>")


def brackets(tokens: list[Token]) -> Iterator[Bracket]:
    """Those open after the last token, innermost first."""
    end = len(tokens)
    for opener in reversed(open_brackets(tokens)):
        at = next(n for n in range(end - 1, -1, -1) if tokens[n] is opener)
        arguments: list[list[Token]] = [[]]
        depth = 0
        for token in tokens[at + 1 : end]:
            depth += (token.text in OPENERS) - (token.text in CLOSERS)
            if token.text == "," and not depth:
                arguments.append([])
            else:
                arguments[-1].append(token)
        yield Bracket(
            tokens[at - 1].text if at and tokens[at - 1].kind == "name" else "",
            opener.text,
            arguments,
        )
        end = at


def _endings(closers: list[str]) -> Iterator[str]:
    for after_braces in ("", " 0"):
        pieces = [closer + after_braces * (closer == "}") for closer in closers] + [";"]
        yield "".join(pieces)
        for at in range(len(pieces) - 1, max(len(pieces) - 5, -1), -1):
            yield from ("".join([*pieces[:at], filler, *pieces[at:]]) for filler in _FILLERS)


def dummies_in_scope(view: View, before: bytes, tokens: list[Token]) -> dict[str, Dummy]:
    """Finishes the statement after a made-up name, and asks the binder what it sees there."""
    if len(before) > _LONGEST_REPARSED or not any(token.text == "in" for token in tokens):
        return {}
    closers = [OPENERS[opener.text] for opener in reversed(open_brackets(tokens))]
    texts = [before + f" {_PLACEHOLDER}{ending}".encode() for ending in _endings(closers)]
    text = next((each for each in texts if not parse(each, "model").root_node.has_error), texts[0])
    for statement in Document(view.path, Source(text), "model", None).statements:
        if found := bind(statement, view.scope_for(statement)).dummies_at_unknown.get(_PLACEHOLDER):
            return found
    return {}
