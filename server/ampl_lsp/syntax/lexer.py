"""Model-mode tokens, for text that may not parse: recovery, completion and formatting."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, cast

from ampl_lsp.syntax.plain_lines import find_plain_lines
from ampl_lsp.text.patterns import deferred
from ampl_lsp.text.source import Source

STRING = rb"""'(?:[^'\n\\]|\\\r?\n?|'')*+'|"(?:[^"\n\\]|\\\r?\n?|"")*+\""""
COMMENT = rb"#[^\r\n]*|/\*(?s:.*?)\*/"
# A comment as other languages write it, unless it reads as Python's `n // 2`.
SLASHES = rb"//(?![ \t]*+[\w.]++[ \t]*+[;)\]])[^\r\n]*"
# Any UTF-8 sequence outside the blocks of Latin-1 signs, punctuation and mathematical symbols.
_LETTER = (
    rb"(?:[A-Za-z_]|\xc2[\xaa\xb5\xba]|\xc3[^\x97\xb7]|\xe2[\x84\xb0-\xbf].|\xe3[^\x80]."
    rb"|(?!\xef\xbb\xbf|\xef\xbf\xbd|\xef\xbc)[\xc4-\xe1\xe4-\xf4][\x80-\xbf]+)"
)
# Text in quotes that goes on over several lines, which AMPL's strings do not.
TRIPLE_QUOTED = rb""""{3}(?s:.{0,20000}?)"{3}|'{3}(?s:.{0,20000}?)'{3}"""
LONG_TEXT = TRIPLE_QUOTED + rb"""|(?<!\w)(?:'[^';]{1,4000}+'|"[^";]{1,4000}+")(?=\s*[;,>])"""
_TOKEN = deferred(
    rb"(?P<comment>" + COMMENT + rb")|(?P<string>" + STRING + rb")"
    rb"|(?P<open_comment>/\*(?s:.*))|(?P<slashes>" + SLASHES + rb")"
    rb"|(?P<open_string>" + LONG_TEXT + rb"|['\"][^\r\n;]*)"
    rb"|(?P<number>0[xX][0-9a-fA-F]+(?:\.[0-9a-fA-F]*)?(?:[pP][+-]?\d+)?(?!\w)"
    rb"|(?:\d+\.(?!\.)\d*|\.\d+)(?:[eEdD][+-]?\d+)?|\d++(?:[eEdD][+-]?\d++)?+(?!" + _LETTER + rb"))"
    rb"|(?P<name>s\.t\.|\d*" + _LETTER + rb"(?:" + _LETTER + rb"|\d)*+)"
    rb"|(?P<operator><==>|==>|<==|<->|\.\.\.?|:=|[<>=!]=|<>|<<|>>|\*\*|&&|\|\||[!-~])"
    rb"|(?P<other>[^\s\x80-\xbf][\x80-\xbf]*)"
)
_NAMES = deferred(
    COMMENT + b"|" + STRING + rb"|/\*(?s:.*)|(\d*+" + _LETTER + rb"(?:" + _LETTER + rb"|\d)*+)|\d+"
)

OPENERS = {"(": ")", "[": "]", "{": "}"}
CLOSERS = {closer: opener for opener, closer in OPENERS.items()}


# `end` is the empty token past the last one.
TokenKind = Literal[
    "comment",
    "string",
    "open_comment",
    "slashes",
    "open_string",
    "number",
    "name",
    "operator",
    "other",
    "end",
]


class Token(NamedTuple):
    kind: TokenKind
    start: int
    end: int
    text: str


def lex(text: bytes, start: int = 0, end: int | None = None) -> Iterator[Token]:
    for found in _TOKEN.finditer(text, start, len(text) if end is None else end):
        yield Token(
            cast("TokenKind", found.lastgroup), *found.span(), found[0].decode(errors="replace")
        )


def code_tokens(text: bytes, start: int = 0, end: int | None = None) -> list[Token]:
    return [token for token in lex(text, start, end) if token.kind != "comment"]


def code_tokens_in(source: Source, start: int, end: int) -> list[Token]:
    """The same for a part of a file, without joining its text."""
    found = code_tokens(source.part(start, end))
    return [Token(kind, low + start, high + start, text) for kind, low, high, text in found]


def names_in(text: bytes) -> frozenset[str]:
    # After a stray `;`, the rest of a long list is one broken statement, of few distinct words.
    parts: list[bytes] = []
    done = 0
    for start, lines in find_plain_lines(text, 0, len(text)):
        end = start + lines.size
        parts += text[done:start], b" ".join(set(text[start:end].split())), b"\n"
        done = end
    found = set(_NAMES.findall(b"".join([*parts, text[done:]])))
    return frozenset(name.decode(errors="replace") for name in found if name)


def open_brackets(tokens: list[Token]) -> list[Token]:
    """Those not closed by the last token, outermost first."""
    stack: list[Token] = []
    for token in tokens:
        if token.text in OPENERS:
            stack.append(token)
        elif token.text in CLOSERS and stack:
            stack.pop()
    return stack


def outermost(tokens: list[Token]) -> list[Token]:
    """Those that are in no bracket."""
    found, depth = [], 0
    for token in tokens:
        depth += token.text in OPENERS
        if depth == 0:
            found.append(token)
        depth -= depth > 0 and token.text in CLOSERS
    return found


def unquoted(literal: str) -> str:
    quote = literal[0]
    return literal[1:-1].replace(quote * 2, quote).replace("\\\r\n", "\n").replace("\\\n", "\n")
