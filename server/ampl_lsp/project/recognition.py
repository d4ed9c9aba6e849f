"""Telling AMPL from other text. `code` is text without its comments."""

import os
import re

from ampl_lsp.project.gist import gist
from ampl_lsp.syntax.keywords import STATEMENT_WORDS
from ampl_lsp.syntax.lexer import COMMENT, STRING
from ampl_lsp.text.patterns import deferred

_COMMENT_OR_STRING = deferred(STRING + b"|" + COMMENT)
_ASSIGNMENT = deferred(rb"(?:^|;)[ \t]*+(?:param|set)\b[^;]{0,2000}?:=", re.MULTILINE)
_STARTS_STATEMENT = deferred(
    rb"(?:^|;)[ \t\f]*+(?:ampl: *)?(?:"
    + "|".join(map(re.escape, STATEMENT_WORDS)).encode()
    + rb")(?!\w)",
    re.MULTILINE,
)
_OTHER_LANGUAGE = deferred(
    rb"^[ \t]*+(?:dvar\s|dexpr\s|using\s+CP|subject\s+to\s*\{"  # OPL
    rb"|main\s*\{|execute\s*\w*\s*\{|tuple\s+\w+\s*\{"
    rb"|(?:int|float|range|string|\{\w+\})\+?\s+\w+(?:\[[^\n=]*\])?\s*=\s*\.\.\."
    rb"|varexo\s|(?:NEURON|PARAMETER|ASSIGNED)\s*\{|\$(?:PROB|INPUT)"  # Dynare, NEURON, NONMEM
    rb"|(?:DEFINITION |IMPLEMENTATION |GFORTRAN )?(?:MODULE"
    rb"|module)\s+[^\s:{]+(?:\s*;|[ \t]*\r?$| ')"
    rb"|<[!?][A-Za-z-]|insmod\s)",
    re.MULTILINE,
)
_ONLY_IN_AMPL = deferred(
    rb"(?:^|;)[ \t]*+(?:param[ \t]++\w++\s*+(?:[;{<>]|:=|default)|var[ \t]++\w++\s*+(?:\{|[<>]=))",
    re.MULTILINE,
)
# Jinja and Mustache. In a model, `{{S}}` is an indexing.
_TEMPLATE_TAG = deferred(rb"^[ \t]*+\{%-?\s*+(?:for|if|set|include|macro|block)\s", re.MULTILINE)
_TEMPLATE_VALUE = deferred(rb"\{\{\s*+[A-Za-z_][^{}\n,]*+\}\}")
_OTHER_INTERPRETER = deferred(rb"#!(?![^\n]*(?:ampl|glpsol))[^\n]*/")
_PLAIN_START = deferred(
    rb"\s*+(?:(?:param|set|var)\s++\w++\s*+(?:[;{\[<>]|:|default|within|dimen|ordered|in\b"
    rb"|=[^\n]*;|integer|binary|symbolic)"
    rb"|param\s*+:|(?:minimize|maximize|subject\s+to|s\.t\.)\s++\w++\s*+[{:]"
    rb"|(?:reset|model|data)\s*+;|(?:model|data|include)[ \t]++\S+\.(?:mod|dat|run)\b"
    rb"|(?:model|data)[ \t]++[^\s;]++\s*;|option\s++\w++\s[^\n;]*+;)"
)
_MISSPELT_START = deferred(rb"\s*+[A-Za-z]{2,6}[ \t]++\w++[^;=]{0,2000}:=[^;=]*+;")
_ONLY_IN_A_MODEL = deferred(
    rb"(?:param|set)\s+\w+\s*(?:[;{<>]|within|dimen|integer)|minimize|maximize|s\.t\."
)
_OWN_DATA = deferred(rb"\w\s*;\s*data\s*;")
_PROMPT = deferred(rb"^ampl[:?] ", re.MULTILINE)
_END = deferred(rb"\bend\s*;")


def without_comments(text: bytes) -> bytes:
    return _COMMENT_OR_STRING.sub(
        lambda found: b" " if found[0][0] in b"#/" else found[0], text.removeprefix(b"\xef\xbb\xbf")
    )


def is_foreign(path: str, opening: bytes) -> bool:
    is_script = _OTHER_INTERPRETER.match(opening) is not None
    return b"\0" in opening or os.path.basename(path) == "go.mod" or is_script


def has_a_statement(code: bytes) -> bool:
    return bool(_STARTS_STATEMENT.search(code))


def is_data(code: bytes) -> bool:
    is_model = _ONLY_IN_A_MODEL.search(code) or b"var " in code or _OWN_DATA.search(code)
    return not is_model and bool(_ASSIGNMENT.search(code))


def starts_as_ampl(start: bytes) -> bool:
    return bool(_PLAIN_START.match(without_comments(start)))


def ends_as_ampl(text: bytes) -> bool:
    """Unlike notes that go on from a model to its results."""
    code = without_comments(gist(text).text)
    rest = code.rpartition(b";")[2].strip(b"} \t\r\n\f\x1a")
    is_closed = not rest or _STARTS_STATEMENT.match(rest) or _END.search(code)
    return bool(is_closed) and not _PROMPT.search(code)


def is_ampl(code: bytes, is_for_data: bool) -> bool:
    """A short text with a semicolon may be a beginner's first try, however wrong."""
    start = code[:50_000]
    if _OTHER_LANGUAGE.search(start) and not _ONLY_IN_AMPL.search(start):
        return False
    if _TEMPLATE_TAG.search(start) or (is_for_data and _TEMPLATE_VALUE.search(start)):
        return False
    if _PLAIN_START.match(start) or (is_for_data and _MISSPELT_START.match(start)):
        return True
    if has_a_statement(code) and (b";" in code or len(code.split(None, 300)) < 300):
        return True
    lines = start.strip().count(b"\n")
    is_assignment = re.match(rb"\s*\w+\s*=", start)  # OPL and MiniZinc data
    return not start.strip() or (
        b";" in start and lines < 5 and (not is_for_data or (b":=" in start and not is_assignment))
    )
