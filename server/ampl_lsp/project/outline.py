"""A quick look at a file: whether it is AMPL, and which names and files it mentions.

Linking needs this for every file nearby, so it uses patterns rather than the parser.
"""

import os
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Literal, NamedTuple

from ampl_lsp.project import recognition
from ampl_lsp.project.directives import Partners, partners_named
from ampl_lsp.project.gist import OPENING, Gist, Gists
from ampl_lsp.project.shapes import Shape, command_shapes, data_names, model_names
from ampl_lsp.syntax.lexer import STRING
from ampl_lsp.text.patterns import deferred
from ampl_lsp.text.source import Source

Role = Literal["model", "data", "script"]

ROLES: dict[str, Role] = {".mod": "model", ".dat": "data", ".run": "script", ".ampl": "model"}
HOSTS = (".py", ".ipynb")  # The extensions of programs that may drive AMPL.
# These say nothing about a file, so it counts as AMPL only if it plainly starts as such.
_VAGUE_EXTENSIONS = frozenset(
    {".txt", ".sh", ".gmpl", ".mathprog", ".mpl", ".model", ".data", ".inc", ".cmd", ".script"}
)
_TABLE_EXTENSIONS = (".tab", ".csv", ".xlsx")

_HEAD = 1000
_NAME = rb"[\w\x80-\xff]+"
_WORD = deferred(_NAME)
_SWITCH = deferred(rb"(?<![\w.])(data|model|end)\s*;")
_READ = deferred(
    rb"\b(model|data|commands|include)(?:[ \t]+|(?=['\"($]))(" + STRING + rb"|[^\s;,}]+)"
)
_SUPPLYING = deferred(rb"\blet\b([^;]{0,500}?):=|\b(?:read|table)\b([^;]{0,2000})")
_TABLE = deferred(rb"\btable\s+(\w+)([^;:]{0,2000}(?::[\\/][^;:]{0,2000})?)")
_READ_FROM = deferred(rb"\bread\b[^;]{0,2000}<\s*(" + STRING + rb"|[^\s;]+)")
_STRING = deferred(STRING)
_BRACKETED = deferred(rb"\{[^{}]*\}|\[[^\[\]]*\]")


class Outline(NamedTuple):
    role: Role
    is_ampl: bool
    declared: frozenset[str] = frozenset()
    assigned: frozenset[str] = frozenset()  # By data statements.
    supplied: frozenset[str] = frozenset()  # By `let`, `read` or a table.
    reads: tuple[tuple[str, str], ...] = ()  # Keyword and file name; no name if it is computed.
    has_variables: bool = False
    has_objective: bool = False
    words: frozenset[str] = frozenset()  # Of a script.
    partners: Partners = Partners((), ())
    is_host: bool = False  # A program in another language, which drives AMPL.
    needs: frozenset[str] = frozenset()  # Used in its declarations, but not declared in it.
    required: frozenset[str] = frozenset()  # Declared with no default or definition.
    idle: frozenset[str] = frozenset()  # Sets, parameters and variables that it does not use.
    shapes: Mapping[str, Shape] = {}
    labels: frozenset[str] = frozenset()  # Some of the members that its data mentions.
    tables: tuple[str, ...] = ()  # What may name the files of `table` and `read`; "" if computed.
    runs: int = 0  # How many instances a host makes.
    mentions: frozenset[str] = frozenset()  # The casefolded last part of all that a host may read.

    @property
    def reads_a_model(self) -> bool:
        return any(
            keyword == "model" or (keyword != "data" and self.role != "data")
            for keyword, _ in self.reads
        )

    @property
    def needs_a_model(self) -> bool:
        if self.role == "data":
            return not self.reads_a_model and not (self.declared and self.assigned <= self.declared)
        return (
            self.role == "script"
            and not self.has_variables
            and all(k != "model" for k, _ in self.reads)
        )


def role_by_name(path: str) -> Role | None:
    return ROLES.get(os.path.splitext(path)[1].lower())


def may_be_ampl(path: str) -> bool:
    extension = os.path.splitext(path)[1].lower()
    return extension in ROLES or extension in HOSTS or extension in _VAGUE_EXTENSIONS


def is_vague(path: str) -> bool:
    return os.path.splitext(path)[1].lower() in _VAGUE_EXTENSIONS


def _names(words: list[bytes]) -> frozenset[str]:
    return frozenset(word.decode(errors="replace") for word in words)


def _at_words(pattern: re.Pattern[bytes], words: bytes, code: bytes) -> Iterator[re.Match[bytes]]:
    """Like `finditer` for a pattern that starts with one of the words, but many times as fast."""
    starts = []
    for word in words.split():
        at = -1
        while (at := code.find(word, at + 1)) >= 0:
            starts.append(at)
    done = 0
    for at in sorted(starts):
        if at >= done and (found := pattern.match(code, at)):
            done = found.end()
            yield found


def _by_mode(code: bytes, mode: bytes) -> tuple[bytes, bytes]:
    """What is read in model mode, and what in data mode."""
    sections: dict[bytes, list[bytes]] = {b"model": [], b"data": []}
    done, end = 0, len(code)
    for switch in _at_words(_SWITCH, b"data model end", code):
        if switch[1] == b"end":
            end = switch.start()
            break
        sections[mode].append(code[done : switch.start()])
        mode, done = switch[1], switch.end()
    sections[mode].append(code[done:end])
    return b";".join(sections[b"model"]), b";".join(sections[b"data"])


def _reads(code: bytes, role: Role) -> Iterator[tuple[str, str]]:
    """In data, a line that starts with `model` is more likely a row, unless a statement ended."""
    blanks, done = b" \t\r\n" if role == "data" else b" \t", 0
    for found in _at_words(_READ, b"model data commands include", code):
        keyword, name = found.groups()
        before = code[max(found.start() - _HEAD, done) : found.start()].rstrip(blanks)
        starts_command = not before or before.endswith((b"\n", b";", b"{", b"}", b"then", b"else"))
        if starts_command or keyword == b"include":
            done = found.end()
            literal = b"" if name[:1] in b"($" else name.strip(b"'\"")
            yield keyword.decode(), literal.decode(errors="replace")


def _table_files(code: bytes) -> Iterator[str]:
    for table in _at_words(_TABLE, b"table", code):
        yield from (_decoded(string[1:-1]) for string in _STRING.findall(table[2]))
        yield from (_decoded(table[1]) + extension for extension in _TABLE_EXTENSIONS)
        yield from [""] * (b"(" in table[2])
    for read in _at_words(_READ_FROM, b"read", code):
        yield "" if read[1][:1] in b"($" else _decoded(read[1].strip(b"'\""))


def outline(path: str, source: Source, hint: Role | None, gists: Gists) -> Outline:
    role, opening = role_by_name(path) or hint, source.part(0, OPENING)
    if recognition.is_foreign(path, opening):
        return Outline(role or "model", False)
    if path.lower().endswith(_TABLE_EXTENSIONS):
        return Outline("data", False)
    return _skimmed(gists.of(source), role, bool(role_by_name(path)), partners_named(opening))


@lru_cache(maxsize=4)  # Most edits of a large file leave its gist as it was.
def _skimmed(short: Gist, role: Role | None, is_named: bool, partners: Partners) -> Outline:
    code = recognition.without_comments(short.text)
    role = role or ("data" if recognition.is_data(code) else "model")
    sections = _by_mode(code, b"data" if role == "data" else b"model")
    model, data = model_names(_decoded(sections[0])), data_names(_decoded(sections[1]))
    reads = tuple(_reads(code, role))
    supplying = b" ".join(
        _BRACKETED.sub(b" ", found[1] or b"") + (found[2] or b"")
        for found in _at_words(_SUPPLYING, b"let read table", code)
    )
    if role == "model" and not model.declared:
        commands = reads or supplying or (not is_named and recognition.has_a_statement(code))
        role = "data" if data.shapes else "script" if commands else role
    in_commands = command_shapes(_decoded(code)) if supplying and role == "data" else {}
    return Outline(
        role,
        recognition.is_ampl(code, role == "data"),
        declared=model.declared,
        assigned=frozenset(data.shapes),
        supplied=_names(_WORD.findall(supplying)),
        reads=reads,
        has_variables=not model.kinds.isdisjoint(("var", "arc")),
        has_objective=not model.kinds.isdisjoint(("minimize", "maximize")),
        words=_names(_WORD.findall(code)) if role == "script" else frozenset(),
        partners=partners,
        needs=frozenset() if short.omits_declarations else model.needs,
        required=model.required,
        idle=model.idle,
        shapes={**in_commands, **data.shapes, **model.shapes},
        labels=data.labels if role == "data" else frozenset(),
        tables=tuple(_table_files(code)),
    )


def _decoded(code: bytes) -> str:
    return code.decode(errors="replace")
