"""Where a statement ends, in text that the parser could not read."""

import re

from ampl_lsp.syntax.keywords import COMMANDS, DECLARATION_KINDS, INFIX_WORDS, STATEMENT_WORDS
from ampl_lsp.syntax.lexer import CLOSERS, COMMENT, OPENERS, STRING, TRIPLE_QUOTED, Token, lex
from ampl_lsp.text.patterns import deferred

BLANK = deferred(rb"(?:\s+|" + COMMENT + rb")*+")
UP_TO_SEMICOLON = deferred(
    rb"(?:[^;'\"#/]+|" + COMMENT + b"|" + STRING + rb"|/\*(?s:.*)|['\"/])*+;?"
)
_DATA_LINE = deferred(rb"\n[ \t]*(?:param[ \t]*:|(?:set|param|var)[ \t]+\w+[^\n:]{0,80}:)")
_CLOSES_ON_ITS_LINE = deferred(rb"(?:[^\n;#'\"(){}\[\]]|\([^\n;()]*\)|\[[^\n;\[\]]*\])*+[)\]}]")
_FILE_COMMAND = deferred(
    rb"(?:model|data|include)[ \t]++(?:<[ \t]*+)?+"
    rb"(?:" + STRING + rb"|[^\s;'\"(#$][^\s;'\",}]*)(?:\s*;)?"
)
_SPACED_FILE_NAME = deferred(
    rb"(?:model|data|include)[ \t]+([^\s;'\"(#$,}<]+[ \t]+(\w+)(?:[ \t]*[^\s;'\"#])*+)(?:[ \t]*;)?"
)
_STRAY_START = deferred(
    rb"(?i:\$ontext(?s:.*?)\$offtext)|" + TRIPLE_QUOTED + rb"|"
    rb"(?://|%|--|!|\\(?=[\s*])|\*(?!/)|\$(?i:title|on|off))[^\r\n]*"
    rb"|end[ \t]+(?:if|for|while|repeat)\b[ \t]*;?"
    rb"|\*/|ampl(?: data)?[:?](?!=)|\xe2\x80[\x8b-\x8f]|\xef\xbb\xbf"
    rb"|[\x00-\x08\x0e-\x1f]+|(?: *(?:\xc2\xa0|\xe2\x80[\x80-\x8a\xaf]|\xe3\x80\x80))++"
)
_LONE_KEYWORD = deferred(
    rb"(set|param|var|minimize|maximize|s\.t\.|subject[ \t]+to)[ \t]*+(?=[\r\n#])"
    rb"(?:\s+|" + COMMENT + rb")*+(?:data|solve|end)\s*;"
)
_MATRIX = deferred(
    rb"(?:param|var)\s+(\w+)\s*+(?::?=\s*+)?\[(\s*+(?:[ \t\d.,eE+-]++(?:;|(?<!,)\r?\n\s*+[\d-])|\[)"
    rb"[\s\d.,;eE+\[\]-]*?)\](?:\s*+;|(?=[ \t]*+(?:[\r\n#]|\Z)))"
)
_MATRIX_SO_FAR = deferred(rb"(?:param|var)\s+\w+\s*+(?::?=\s*+)?\[[\s\d.,;eE+\[\]-]*+")
_STRAY_BRANCH = deferred(rb"\s*+(?:(?<=\});\s*+else|elif|elseif)\b")
# A `for` that ends the statement before it, as on paper or in a Python generator.
_TRAILING_FOR = deferred(
    rb"for\s*+(?:all\s*+)?(?:\{[^{};]*+\}\s*+;|(?:(?!:\s)[^{;\n])++[ \t]*+(?:;|(?<=[)\]])\r?\n))"
)
_GOES_ON = deferred(rb"[ \t]*+(?![\s;}#]|/\*|(?:else|until|while)\b|\Z)")
_COMPOUND_STARTS = ("for", "repeat", "if", "{", "while", "else", "namespace")
_TAKE_A_STATEMENT = ("then", "else", "}", ":", "redeclare", "read", "write", "reset", "update")


def skip_blank(text: bytes, start: int) -> int:
    found = BLANK.match(text, start)
    return found.end() if found else start


def data_end(text: bytes, start: int) -> int:
    found = UP_TO_SEMICOLON.match(text, start)
    return found.end() if found else len(text)


def headless_data_end(text: bytes, start: int) -> int:
    """For text in data mode that starts no statement, and so may not end like one either."""
    following = _DATA_LINE.search(text, start + 1, end := data_end(text, start))
    if following is None:
        return end
    return following.start() - text.startswith(b"\r", following.start() - 1)


def stray_end(text: bytes, start: int) -> int | None:
    """The end of pasted matter that stands between statements, if some starts here."""
    found = _STRAY_START.match(text, start)
    return found.end() if found else None


def spaced_file_name(text: bytes, start: int) -> re.Match[bytes] | None:
    """Matches `model my plan.mod;`, with the words after the keyword as its first group."""
    found = _SPACED_FILE_NAME.match(text, start)
    return found if found and found[2].decode() not in (*STATEMENT_WORDS, "else", "s") else None


def lone_keyword_end(text: bytes, start: int) -> int | None:
    """`var` with `data;` on a later line is valid, but no one means it as a declaration."""
    found = _LONE_KEYWORD.match(text, start)
    return found.end(1) if found else None


def matrix(text: bytes, start: int) -> re.Match[bytes] | None:
    """Matches `param a := [1 2; 3 4];` in data, with the name and the rows as its groups."""
    return _MATRIX.match(text, start)


def may_open_matrix(head: bytes) -> bool:
    return _MATRIX_SO_FAR.fullmatch(head) is not None


def read_values_end(text: bytes, start: int) -> int:
    """The values that `read` takes from the script go on up to the next keyword."""
    end = start
    for token in lex(text, start):
        if token.text in STATEMENT_WORDS or token.text == ";":
            break
        end = token.end if token.kind != "comment" else end
    return end


def file_command_end(text: bytes, start: int) -> int | None:
    """`model`, `data` and `include` end with their file, which needs no semicolon."""
    found = spaced_file_name(text, start) or _FILE_COMMAND.match(text, start)
    return found.end() if found else None


def model_ends(text: bytes, start: int) -> tuple[int, int]:
    """The end by the look of the lines, and the end by the semicolons; often the same."""
    if end := file_command_end(text, start) or lone_keyword_end(text, start):
        return end, end
    seen: list[Token] = []
    early: int | None = None
    braces: list[bool] = []  # Whether each open brace has held a semicolon, and so is a block.
    depth, in_slopes, is_compound = 0, False, False
    for token in lex(text, start):
        if token.kind in ("comment", "slashes"):
            continue
        if not seen:
            is_compound = token.text.lower() in _COMPOUND_STARTS
        elif len(seen) > 1 and not (is_compound and braces) and _starts_anew(text, seen, token):
            if early is not None:
                return early, early
            early = seen[-2].end
        seen.append(token)
        if token.kind != "operator":
            continue
        depth += (token.text in OPENERS) - (token.text in CLOSERS)
        done = False
        if token.text == "{":
            braces.append(False)
            is_compound |= _opens_block(text, seen)
        elif token.text == "}" and not (is_compound and _lacks_opener(text, seen)):
            done = braces.pop() and is_compound and not braces if braces else len(seen) == 1
        elif token.text == "<<":
            in_slopes = True
        elif token.text == ";" and in_slopes:
            in_slopes = False
        elif token.text == ";" and (
            is_compound or depth < 1 or not _CLOSES_ON_ITS_LINE.match(text, token.end)
        ):
            if braces and not braces[-1]:
                braces = [True] * len(braces)
            done = not (is_compound and braces)
        if done and not (
            is_compound and (continues(text, token.end) or goes_astray(text, token.end))
        ):
            break
    end = seen[-1].end if seen else len(text)
    return early or end, end


def ends_indexing(text: bytes, brace: Token) -> bool:
    """Whether the line goes on after this `}` as it would not after a block."""
    return _GOES_ON.match(text, brace.end) is not None


def _lacks_opener(text: bytes, seen: list[Token]) -> bool:
    """Whether the last token is the brace in `let i in I} p[i] := 0`."""
    for token in reversed(seen[-40:-1]):
        if token.text in (";", "{", "}"):
            is_inside = token.text == "{" and token is not seen[0]
            between = [each.text for each in seen[-40:] if each.start > token.start]
            is_block = not is_inside or between[0] in COMMANDS - {"if"}
            return is_block and "in" in between and ends_indexing(text, seen[-1])
    return False


def _opens_block(text: bytes, seen: list[Token]) -> bool:
    """Whether the last token is the brace in `fro {i in I} {`, which no declaration has."""
    if len(seen) < 2 or seen[0].text in STATEMENT_WORDS:
        return False
    following = next(lex(text, skip_blank(text, seen[-1].end)), None)
    return following is not None and following.text in COMMANDS - {"if"}


def continues(text: bytes, end: int) -> bool:
    """Whether `else`, `while` or `until` follows."""
    following = next(lex(text, skip_blank(text, end)), None)
    return following is not None and following.text in ("else", "while", "until")


def goes_astray(text: bytes, end: int) -> bool:
    """Whether a branch follows that AMPL does not join to the `if` that ends here."""
    return _STRAY_BRANCH.match(text, end) is not None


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
    if _TRAILING_FOR.match(text, keyword.start):
        return False
    if token.kind == "name":
        return token.text not in INFIX_WORDS
    if keyword.text == "param":
        return token.text == ":"
    return not is_declaration and (token.kind == "string" or token.text in ("{", ";", ":"))
