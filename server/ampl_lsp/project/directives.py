"""Comments that speak to ampl-lsp: `model=`, `data=`, `ignore[...]` and `ignore-file[...]`."""

from collections.abc import Iterator
from typing import NamedTuple

from ampl_lsp.codes import CODES
from ampl_lsp.project.gist import OPENING
from ampl_lsp.syntax.document import Document
from ampl_lsp.syntax.extent import skip_blank
from ampl_lsp.text.patterns import deferred
from ampl_lsp.text.source import Source
from ampl_lsp.text.wording import unknown_code

FIRST_LINES = 20
_NEAR = 8000
_MARKER = b"ampl-lsp:"
_DIRECTIVE = deferred(rb"#[ \t]*ampl-lsp:([^\r\n]*)")
_PARTNER = deferred(
    rb"\b(model|data)[ \t]*=[ \t]*"
    rb"((?:\"[^\"]*\"|'[^']*'|,[ \t]*+(?!(?:model|data)[ \t]*=)|[^\s,'\"])+)"
)
_FILE_NAME = deferred(rb"\"([^\"]*)\"|'([^']*)'|([^\s,]+)")
_IGNORE = deferred(rb"[ \t]*ignore(-file)?(?:[ \t]*\[([^\]\r\n]*)\]|(?![\w-]))")


class Partners(NamedTuple):
    models: tuple[str, ...] = ()
    data: tuple[str, ...] = ()


class Ignore(NamedTuple):
    start: int
    end: int
    codes: frozenset[str]  # Empty for all.


class Complaint(NamedTuple):
    start: int
    end: int
    message: str


def _first_lines(text: bytes) -> bytes:
    return b"\n".join(text[:OPENING].split(b"\n", FIRST_LINES)[:FIRST_LINES])


def partner_comments(text: bytes) -> list[tuple[int, int]]:
    """The start and end of each comment that names files."""
    found = _DIRECTIVE.finditer(_first_lines(text))
    return [directive.span() for directive in found if _PARTNER.search(directive[1])]


def named_files(text: bytes) -> Iterator[tuple[str, str, int, int]]:
    """The key, name, start and end of each file that the first lines name."""
    first_lines = _first_lines(text)
    for directive in _DIRECTIVE.finditer(first_lines):
        for partner in _PARTNER.finditer(first_lines, *directive.span(1)):
            for name in _FILE_NAME.finditer(first_lines, *partner.span(2)):
                written = name[name.lastindex or 0].decode(errors="replace")
                yield partner[1].decode(), written, name.start(), name.end()


def partners_named(text: bytes) -> Partners:
    named = list(named_files(text)) if text.find(_MARKER, 0, OPENING) >= 0 else []
    return Partners(
        *(tuple(name for key, name, _, _ in named if key == k) for k in ("model", "data"))
    )


def _after_blanks(source: Source, start: int) -> int:
    near = source.part(start, start + _NEAR)
    end = skip_blank(near, 0)
    is_cut = end >= _NEAR - 1 or near.startswith(b"/*", end)
    return skip_blank(source.text, start) if is_cut else start + end


def ignores(document: Document) -> tuple[list[Ignore], list[Complaint]]:
    """After code, a comment covers its line; alone, the next line or statement."""
    source = document.source
    found, complaints = [], []
    firsts = {source.line_of(at): at for at in reversed(source.occurrences(_MARKER))}
    for line, at in reversed(firsts.items()):
        start, end = source.line_span(line)
        base = max(start, at - 20)
        if (directive := _DIRECTIVE.search(text := source.part(base, end))) is None:
            continue
        whole = base + directive.start(), base + directive.end()
        if not (ignore := _IGNORE.match(text, directive.start(1))):
            if not _PARTNER.search(directive[1]):
                message = (
                    "after 'ampl-lsp:' write model=FILE, data=FILE, "
                    "ignore[CODE] or ignore-file[CODE]"
                )
                complaints.append(Complaint(*whole, message))
            elif line >= FIRST_LINES:
                message = f"this counts only in the first {FIRST_LINES} lines of a file"
                complaints.append(Complaint(*whole, message))
            continue
        codes = frozenset((ignore[2] or b"").decode(errors="replace").replace(",", " ").split())
        complaints += [
            Complaint(base + ignore.start(2), base + ignore.end(2), unknown_code(c, CODES))
            for c in sorted(codes - CODES.keys())
        ]
        if ignore[1]:
            start, end = 0, source.size
        elif not source.part(start, whole[0]).strip():
            start = _after_blanks(source, end)
            statement = document.statement_at(start)
            end = source.line_span(source.line_of(start))[1]
            if statement and document.start_of[statement] == start:
                end = max(end, start + statement.size)
        found.append(Ignore(start, end, codes))
    return found, complaints
