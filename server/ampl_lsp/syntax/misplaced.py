"""Findings for text that stands where a statement of the current mode should start or end."""

import re

from ampl_lsp.codes import Severity
from ampl_lsp.syntax import extent, nodes, pasted
from ampl_lsp.syntax.findings import Finding, Fix, Place, Statement, insertion, replacement
from ampl_lsp.syntax.habits.listed_values import as_data
from ampl_lsp.syntax.keywords import COMMANDS, STATEMENT_WORDS
from ampl_lsp.syntax.lexer import lex
from ampl_lsp.syntax.parsers import parse_whole
from ampl_lsp.syntax.slips import NEEDS_SEMICOLON, meant_keyword, not_a_keyword
from ampl_lsp.text.patterns import deferred
from ampl_lsp.text.wording import shortened

MAY_CONTINUE = "may continue the data statement before it"

_FOREIGN_COMMENT = deferred(rb"%+|--+|!+|\\|\*+(?!/)|\$(?i:title|on|off)\w*")
_FOREIGN_LONG_COMMENT = deferred(rb"""(?is)(\$ontext|"{3}|'{3}).*(\$offtext|\1)""")
_ASSIGNED = deferred(rb"\w+(\s*(?::?=|:(?=\s))\s*)")
_DATA_KEYWORDS = frozenset(("param", "set", "var"))


def missing_semicolon(last: Place, severity: Severity | None = None) -> Finding:
    """`last` is the statement's last token."""
    fixes = insertion(last.after, ";")
    return Finding("syntax-error", last, NEEDS_SEMICOLON, fixes=fixes, severity=severity)


def stray_matter(statement: Statement) -> Finding:
    """For what `extent.stray_end` cut out."""
    if ends := _FOREIGN_LONG_COMMENT.fullmatch(statement.text):
        first, last = (statement.place(*ends.span(group)) for group in (1, 2))
        message = "a comment of several lines goes between /* and */"
        fixes = (Fix("Replace with /* and */", ((first, "/*"), (last, "*/"))),)
        return Finding("syntax-error", first, message, fixes=fixes * (b"*/" not in ends[0]))
    if opener := _FOREIGN_COMMENT.match(statement.text):
        place = statement.place(*opener.span())
        message = f"'{shortened(opener[0].decode(), 10)}' starts no comment in AMPL; write '#'"
        return Finding("syntax-error", place, message, fixes=replacement(place, "#"))
    whole = statement.place(0, statement.size)
    removal = (Fix("Remove it", ((whole, ""),)),)
    if statement.text.startswith(b"end"):
        message = "'end' ends the whole file; a block is closed by '}' alone"
        return Finding("syntax-error", whole, message, fixes=removal, severity="warning")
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
    meant = meant_keyword(word.text, _DATA_KEYWORDS) if b":" in text or b"=" in text else None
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


def matrix_in_data(statement: Statement) -> Finding:
    found = extent.matrix(statement.text, 0)
    assert found
    table = as_data(found[1].decode(), found[2].decode())
    message = f"data has no matrices in brackets; label the rows and columns, as in: {table}"
    return Finding("syntax-error", statement.place(found.start(2) - 1, found.start(2)), message)


def split_indexing(
    statement: Statement, pairs: list[tuple[nodes.Indexing, nodes.Indexing]]
) -> Finding:
    """For `var x {I} {J}`, which the grammar takes since phrases come in any order."""
    seams = [statement.place(first.end - 1, second.start + 1) for first, second in pairs]
    is_plain = all(not first.condition for first, _ in pairs) and all(
        re.fullmatch(r"\}\s*\{", statement.slice(seam.start, seam.end)) for seam in seams
    )
    fix = Fix("Join them", tuple((seam, ", ") for seam in seams))
    items = ", ".join(statement.slice(*item[:2]) for each in pairs[-1] for item in each.items)
    message = f"the indices share one pair of braces; write: {{{shortened(items)}}}"
    second = statement.place(*pairs[0][1][:2])
    return Finding("syntax-error", second, message, fixes=(fix,) * is_plain)


def odd_options(statement: Statement) -> list[Finding]:
    """`option solver highs` with `solve;` on the next line is valid, but solves nothing."""
    if b"option" not in statement.text:
        return []
    found = []
    for node in nodes.flattened(statement.node):
        for name, values in node.settings if isinstance(node, nodes.Options) else ():
            if sign := _ASSIGNED.match(statement.text, name.start):
                place = statement.place(*sign.span(1))
                message = (
                    f"an option's value follows its name, with no '{sign[1].decode().strip()}'"
                )
                fixes: tuple[Fix, ...] = (Fix("Remove it", ((place, " "),)),)
                found.append(Finding("syntax-error", place, message, (), fixes, "warning"))
            for before, value in zip((name, *values), values):
                word = statement.slice(value.start, value.end)
                if word in STATEMENT_WORDS and b"\n" in statement.text[before.end : value.start]:
                    place = statement.place(before.start, before.end)
                    message = f"without a ';' here, '{word}' becomes part of the option's value"
                    fixes = insertion(place.after, ";")
                    found.append(Finding("syntax-error", place, message, (), fixes, "warning"))
    return found
