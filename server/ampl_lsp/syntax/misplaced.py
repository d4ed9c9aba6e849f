"""Findings for text that stands where a statement of the current mode should start or end."""

import re

from ampl_lsp.codes import Severity
from ampl_lsp.syntax import nodes, pasted
from ampl_lsp.syntax.findings import Finding, Fix, Place, Statement, insertion, replacement
from ampl_lsp.syntax.keywords import COMMANDS, STATEMENT_WORDS
from ampl_lsp.syntax.lexer import lex
from ampl_lsp.syntax.parsers import parse_whole
from ampl_lsp.syntax.slips import NEEDS_SEMICOLON, meant_keyword, not_a_keyword
from ampl_lsp.text.patterns import deferred
from ampl_lsp.text.wording import shortened

MAY_CONTINUE = "may continue the data statement before it"

_FOREIGN_COMMENT = deferred(rb"%+|--+|!+")
_DATA_KEYWORDS = frozenset(("param", "set", "var"))


def missing_semicolon(last: Place, severity: Severity | None = None) -> Finding:
    """`last` is the statement's last token."""
    fixes = insertion(last.after, ";")
    return Finding("syntax-error", last, NEEDS_SEMICOLON, fixes=fixes, severity=severity)


def stray_matter(statement: Statement) -> Finding:
    """For what `extent.stray_end` cut out."""
    if opener := _FOREIGN_COMMENT.match(statement.text):
        place = statement.place(*opener.span())
        message = f"'{shortened(opener[0].decode(), 10)}' starts no comment in AMPL; write '#'"
        return Finding("syntax-error", place, message, fixes=replacement(place, "#"))
    whole = statement.place(0, statement.size)
    removal = (Fix("Remove it", ((whole, ""),)),)
    if statement.text == b"*/":
        message = "this '*/' closes no comment; comments do not nest"
        return Finding("syntax-error", whole, message, fixes=removal)
    strays = pasted.cleaned(statement.text)[1]
    finding = strays[0].finding(statement)
    return finding if len(strays) == 1 else finding._replace(place=whole, fixes=removal)


def not_data(statement: Statement) -> Finding:
    """For a statement in data mode that starts with no keyword."""
    text = statement.text
    word = next(lex(text))
    strays = pasted.cleaned(text[: word.end + 200])[1]
    if strays and strays[0].start <= word.end:
        return strays[0].finding(statement)
    place = statement.place(word.start, word.end)
    if word.text in ("defaultsym", "nodefaultsym"):
        return Finding("syntax-error", place, NEEDS_SEMICOLON)
    meant = meant_keyword(word.text, _DATA_KEYWORDS) if re.search(rb"[:=]", text) else None
    known = COMMANDS if text[word.end :].strip() in (b"", b";") else COMMANDS - {"end"}
    if not meant and len(text) < 4000 and (command := meant_keyword(word.text, known)):
        meant = command if parse_whole(command.encode() + text[word.end :]) else None
    if meant:
        message = not_a_keyword(word.text, meant)
        return Finding("syntax-error", place, message, fixes=replacement(place, meant))
    message = f"a data statement starts with 'set' or 'param', not '{shortened(word.text, 30)}'"
    if text[word.end :].lstrip().startswith((b":", b"=")):
        return Finding("syntax-error", place, message)
    message += "; does the one before it end too early?"
    return Finding("syntax-error", place, message, detail=MAY_CONTINUE)


def swallowed_commands(statement: Statement) -> list[Finding]:
    """`option solver highs` with `solve;` on the next line is valid, but solves nothing."""
    if b"option" not in statement.text:
        return []
    found = []
    for node in nodes.flattened(statement.node):
        for name, values in node.settings if isinstance(node, nodes.Options) else ():
            for before, value in zip((name, *values), values):
                word = statement.slice(value.start, value.end)
                if word in STATEMENT_WORDS and b"\n" in statement.text[before.end : value.start]:
                    place = statement.place(before.start, before.end)
                    message = f"without a ';' here, '{word}' becomes part of the option's value"
                    fixes = insertion(place.after, ";")
                    found.append(Finding("syntax-error", place, message, (), fixes, "warning"))
    return found
