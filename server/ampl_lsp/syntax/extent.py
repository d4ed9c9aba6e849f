"""Where a statement ends, in text that the parser could not read."""

import re

from ampl_lsp.syntax.keywords import DECLARATION_KINDS, INFIX_WORDS, STATEMENT_WORDS
from ampl_lsp.syntax.lexer import COMMENT, STRING, Token, lex

BLANK = re.compile(rb"(?:\s+|" + COMMENT + rb")*+")
UP_TO_SEMICOLON = re.compile(rb"(?:[^;'\"#/]+|" + COMMENT + b"|" + STRING + rb"|['\"/])*+;?")
_FILE_COMMAND = re.compile(
    rb"(?:model|data|include)[ \t]+(?:" + STRING + rb"|[^\s;'\"(#$][^\s;'\",}]*)(?:\s*;)?"
)
_STRAY_START = re.compile(
    rb"//[^\r\n]*|ampl(?: data)?[:?](?!=)|(?:\xc2\xa0|\xe2\x80[\x80-\x8f]|\xef\xbb\xbf)+"
)
_COMPOUND_STARTS = ("for", "repeat", "if", "{")
_TAKE_A_STATEMENT = ("then", "else", "}", ":", "redeclare", "read", "write", "reset", "update")


def skip_blank(text: bytes, start: int) -> int:
    found = BLANK.match(text, start)
    return found.end() if found else start


def data_end(text: bytes, start: int) -> int:
    found = UP_TO_SEMICOLON.match(text, start)
    return found.end() if found else len(text)


def stray_end(text: bytes, start: int) -> int | None:
    """The end of pasted matter that stands between statements, if some starts here."""
    found = _STRAY_START.match(text, start)
    return found.end() if found else None


def model_ends(text: bytes, start: int) -> tuple[int, int]:
    """The end by the look of the lines, and the end by the semicolons; often the same."""
    if command := _FILE_COMMAND.match(text, start):
        return command.end(), command.end()
    seen: list[Token] = []
    early: int | None = None
    braces: list[bool] = []  # Whether each open brace has held a semicolon, and so is a block.
    in_slopes = False
    for token in lex(text, start):
        if token.kind in ("comment", "slashes"):
            continue
        is_compound = (seen[0] if seen else token).text in _COMPOUND_STARTS or (
            len(seen) > 0 and seen[0].text == "namespace"
        )
        if len(seen) > 1 and not (is_compound and braces) and _starts_anew(text, seen, token):
            if early is not None:
                return early, early
            early = seen[-2].end
        seen.append(token)
        done = False
        if token.text == "{":
            braces.append(False)
        elif token.text == "}":
            done = braces.pop() and is_compound and not braces if braces else len(seen) == 1
        elif token.text == "<<":
            in_slopes = True
        elif token.text == ";" and in_slopes:
            in_slopes = False
        elif token.text == ";":
            braces = [True] * len(braces)
            done = not (is_compound and braces)
        if done and not (is_compound and continues(text, token.end)):
            break
    end = seen[-1].end if seen else len(text)
    return early or end, end


def continues(text: bytes, end: int) -> bool:
    """Whether `else`, `while` or `until` follows."""
    following = next(lex(text, skip_blank(text, end)), None)
    return following is not None and following.text in ("else", "while", "until")


def _starts_anew(text: bytes, seen: list[Token], token: Token) -> bool:
    """Whether the last token seen is a keyword that, with `token` after it, opens a statement."""
    before, keyword = seen[-2:]
    if keyword.text not in STATEMENT_WORDS or keyword.text in ("if", "suffix", "environ"):
        return False
    if text.find(b"\n", before.end, keyword.start) < 0:
        return False
    is_declaration = keyword.text in DECLARATION_KINDS
    if before.text in _TAKE_A_STATEMENT and seen[0].text not in DECLARATION_KINDS:
        return is_declaration and before.text in ("}", ":")
    if token.kind == "name":
        return token.text not in INFIX_WORDS
    return not is_declaration and (token.kind == "string" or token.text in ("{", ";", ":"))
