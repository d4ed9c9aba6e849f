"""What word processors, PDFs and other languages leave in a file.

Each stray piece is reported, and replaced by what was meant without moving any other byte, so
the rest of the statement is still checked.
"""

import re
import unicodedata
from typing import NamedTuple

from ampl_lsp.syntax.findings import Finding, Fix, Statement, replacement
from ampl_lsp.syntax.lexer import COMMENT, STRING
from ampl_lsp.text.cells import model_text

_MEANT = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("×·∗⋅", "*"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("‘’‚´′", "'"),
    **dict.fromkeys("“”„″", '"'),
    "≠": "<>",
    "÷": "/",
    "ˆ": "^",
    "˜": "~",
    "…": "..",
    "≔": ":=",
    "∈": "in",
    "²": "^2",
    "³": "^3",
    "\u037e": ";",
}

_SCAN = re.compile(
    f"{COMMENT.decode()}|{STRING.decode()}"
    r"|(?P<quoted>[‘’‚][^\n‘’';]*[’‘']|[“”„][^\n“”\";]*[”“\"]|'[^\n'’;]*’|\"[^\n\"”;]*”)"
    r"|(?P<slashes>(?<![^\s;])//[^\r\n]*)|(?P<prompt>(?m:^)[ \t]*ampl(?: data)?[:?](?!=))"
    r"|(?P<odd>[^\t-\r -~])"
)


class Stray(NamedTuple):
    start: int
    end: int
    code: str
    message: str
    meant: str | None  # None if there is no telling.

    def finding(self, statement: Statement, offset: int = 0) -> Finding:
        place = statement.place(offset + self.start, offset + self.end)
        if self.meant is None:
            return Finding(self.code, place, self.message)
        plain = Fix(
            "Replace with a plain space" if self.meant else "Remove it", ((place, self.meant),)
        )
        fixes = replacement(place, self.meant) if self.meant.strip() else (plain,)
        return Finding(self.code, place, self.message, fixes=fixes)


def cleaned(text: bytes) -> tuple[bytes, list[Stray]]:
    characters = text.decode(errors="surrogateescape")
    clean = bytearray(text)
    strays: list[Stray] = []
    done = offset = 0
    for found in _SCAN.finditer(characters):
        if found.lastgroup is None or (found.lastgroup == "odd" and _is_letter(found[0])):
            continue
        offset += len(characters[done : found.start()].encode(errors="surrogateescape"))
        done = found.start()
        size = len(found[0].encode(errors="surrogateescape"))
        stray, stand_in = _explain(found.lastgroup, found[0], offset, size)
        if not stray.meant and found.lastgroup == "odd":
            # Dropping it must not split the word that it hides in.
            start = re.search(rb"[\w.+\x80-\xff-]{0,200}$", clean[max(0, offset - 200) : offset])
            word = start[0] if start else b""
            clean[offset - len(word) : offset + size] = b" " * size + word
        else:
            clean[offset : offset + size] = stand_in.encode(errors="replace").ljust(size)[:size]
            if stand_in == "-":
                clean[offset : offset + size] = b"-".rjust(size)
        strays.append(stray)
    return bytes(clean), strays


def _is_letter(character: str) -> bool:
    return character not in _MEANT and unicodedata.category(character)[0] in "LMN"


def _explain(kind: str, found: str, start: int, size: int) -> tuple[Stray, str]:
    """The stray, and the text to parse in its place."""
    end = start + size
    if kind == "slashes":
        message = "'//' starts no comment in AMPL; write '#'"
        return Stray(start, start + 2, "syntax-error", message, "#"), ""
    if kind == "prompt":
        message = f"'{found.strip()}' is AMPL's prompt, not part of the statement; remove it"
        return Stray(start, end, "syntax-error", message, ""), ""
    if kind == "quoted":
        straight = model_text(found[1:-1])
        message = f"AMPL reads only straight quotes; write {straight}"
        return Stray(start, end, "invalid-character", message, straight), straight
    category = unicodedata.category(found)
    name = f"{unicodedata.name(found, 'control character').lower()}, U+{ord(found):04X}"
    meant = _MEANT.get(found)
    if meant is None and "！" <= found <= "～":
        meant = unicodedata.normalize("NFKC", found)
    if meant:
        message = f"AMPL does not read '{found}' ({name}); write {meant}"
    elif category[0] == "Z":
        message, meant = f"AMPL does not read this space ({name}); write a plain one", " "
    elif category[0] == "C":
        message, meant = f"AMPL does not read this invisible character ({name}); remove it", ""
    else:
        message = f"AMPL reads '{found}' ({name}) only in quotes and comments"
    return Stray(start, end, "invalid-character", message, meant), meant or ""
