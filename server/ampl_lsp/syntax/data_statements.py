"""A data statement's text as runs of tokens, and the faults that single tokens have."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from tree_sitter import Node as TreeNode

from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.expressions import child
from ampl_lsp.syntax.extent import skip_blank
from ampl_lsp.syntax.findings import (
    Finding,
    Fix,
    Place,
    Statement,
    gathered,
    insertion,
    replacement,
)
from ampl_lsp.syntax.lexer import code_tokens, unquoted
from ampl_lsp.syntax.misplaced import missing_semicolon
from ampl_lsp.syntax.runs import Run
from ampl_lsp.syntax.tokens import Piece, Tokens
from ampl_lsp.syntax.vocabulary import (
    DataKeyword,
)
from ampl_lsp.text.cells import is_unknown, model_text, number_text, read_word
from ampl_lsp.text.patterns import deferred
from ampl_lsp.text.source import Change
from ampl_lsp.text.wording import others, shortened

_KEYWORDS: dict[int, DataKeyword] = {ord("p"): "param", ord("s"): "set", ord("v"): "var"}
LONG_STATEMENT = 1 << 20
_SAMPLE = 1 << 16
_SHORTEST_RUN = 2048
_MOST_FAULTS = 5000
_ONLY_END = deferred(rb"\Z|end\s*;")
_ARITHMETIC = deferred(r"[\d.eE+-]*[*/^][\d.eE+*/^-]*")


class Plan(NamedTuple):
    """A statement cut into runs. Offsets count from its start."""

    keyword: DataKeyword
    size: int
    runs: tuple[tuple[int, Run], ...]
    includes: tuple[tuple[int, nodes.FileCommand], ...]  # Each before the run of that number.
    is_closed: bool
    is_last: bool  # Whether nothing, or only `end;`, follows.


class RunCache:
    """Cuts statements into runs. Those of the previous version are found by position or text."""

    def __init__(
        self,
        text: bytes,
        previous: Iterable[tuple[Statement, int]],
        change: Change,
        cuts: Sequence[int] = (),
    ) -> None:
        self._text, self._change, self._cuts = text, change, cuts
        self._by_span = {
            (start + offset, len(run.raw)): run
            for statement, start in previous
            if isinstance(statement.node, nodes.Data)
            for _, offset, run in statement.node.tokens.pieces
        }
        self._by_text = {run.raw: run for run in self._by_span.values()}

    def _run(self, start: int, end: int) -> Run:
        change = self._change
        if end <= change.start or start >= change.new_end:
            shift = 0 if end <= change.start else -change.shift
            if run := self._by_span.get((start + shift, end - start)):
                return run
        raw = self._text[start:end]
        return (self._by_text and self._by_text.get(raw)) or Run(raw)

    def _runs(self, spans: Sequence[tuple[int, int]]) -> list[Run]:
        size = spans[-1][1] - spans[0][0]
        if self._by_span or size < LONG_STATEMENT:
            return [self._run(start, end) for start, end in spans]
        # Touching fresh memory is a good part of a first check, so nothing is held twice.
        low, high = max(spans, key=lambda span: span[1] - span[0])
        density = len(Run(self._text[low : min(high, low + _SAMPLE)]).patterns) / min(
            high - low, _SAMPLE
        )
        runs, column, used = [], np.empty(int(size * min(1.2 * density, 0.5))), 0
        for start, end in spans:
            runs.append(run := self._run(start, end))
            run.share_text(memoryview(self._text)[start:end])
            if used + len(run.patterns) <= len(column):
                run.move_into(column, used)
                used += len(run.patterns)
        return runs

    def plan(self, node: TreeNode | None, start: int, end: int, shift: int, bare: bool) -> Plan:
        """`bare` text has no keyword and needs no semicolon."""
        text = self._text
        keyword: DataKeyword = "" if bare else _KEYWORDS[text[start]]
        children = node.children if node else []
        has_semicolon = children[-1].type == ";" if children else text[end - 1 : end] == b";"
        if node and node.end_byte + shift > end:
            children, has_semicolon = [c for c in children if c.end_byte + shift <= end], False
        done = start + len(keyword)
        spans: list[tuple[int, int]] = []
        includes: list[tuple[int, nodes.FileCommand]] = []
        for part in children:
            cut = part.end_byte + shift
            if self._cuts and part.type == "values":
                first = bisect_right(self._cuts, part.start_byte + shift)
                for inner in self._cuts[first : bisect_left(self._cuts, cut)]:
                    spans.append((done, inner))
                    done = inner
            if part.type == "include":
                spans.append((done, part.start_byte + shift))
                includes.append((len(spans), self._include(part, shift, start)))
                done = cut
            elif cut - done >= _SHORTEST_RUN and part.type == "values":
                # A long stretch of short runs is cut where the text says, as the scanner does.
                own = max(part.start_byte + shift, done)
                if cut - own >= _SHORTEST_RUN or sum(text[own:cut]) % 32 == 0 or cut - done > 65536:
                    spans.append((done, cut))
                    done = cut
        spans.append((done, end - has_semicolon))
        runs = tuple(zip([low - start for low, _ in spans], self._runs(spans)))
        is_last = not has_semicolon and _ONLY_END.match(text, skip_blank(text, end)) is not None
        is_closed = bare or has_semicolon
        return Plan(keyword, end - start, runs, tuple(includes), is_closed, is_last)

    def _include(self, node: TreeNode, shift: int, base: int) -> nodes.FileCommand:
        file = child(node, "file")
        start, end = file.start_byte + shift, file.end_byte + shift
        name = self._text[start:end].decode(errors="replace")
        literal = nodes.Literal(
            start - base, end - base, unquoted(name) if file.type == "string" else name
        )
        return nodes.FileCommand(node.start_byte + shift - base, end - base, "include", literal)


def before_final_end(text: bytes, start: int, end: int) -> int:
    """Where the statement stops, if it lacks its `;` and so runs into the file's last `end;`."""
    if b"end" not in text[end - 8 : end] or skip_blank(text, end) < len(text):
        return end
    tail = max(start, text.rfind(b"\n", start, max(start, end - 2000)))
    tokens = code_tokens(text, tail, end)[-3:]
    is_alone = len(tokens) == 3 and b"\n" in text[tokens[0].end : tokens[1].start]
    is_end = is_alone and tokens[1].text == "end" and tokens[0].text not in (":=", ",")
    return tokens[0].end if is_end else end


def read_data(statement: Statement, plan: Plan) -> None:
    tokens = Tokens([Piece(statement, offset, run) for offset, run in plan.runs])
    includes = tuple((tokens.firsts[run], command) for run, command in plan.includes)
    statement.node = nodes.Data(plan.keyword, tokens, includes)
    faults = list(islice(_token_faults(tokens), _MOST_FAULTS))
    found = gathered(faults)
    if len(faults) == _MOST_FAULTS:
        total = sum(run.unreadable + len(run.strays) for _, run in plan.runs)
        found[-1] = found[-1]._replace(message=found[-1].message + others(total - len(faults)))
    ends_in_file = bool(includes) and includes[-1][0] == len(tokens)
    has_look_alike = any(stray.meant == ";" for stray in plan.runs[-1][1].strays)
    in_comment = len(tokens) > 0 and bool(found) and tokens.text(len(tokens) - 1).startswith("/*")
    if not (plan.is_closed or ends_in_file or has_look_alike or in_comment):
        last = (
            tokens.place(len(tokens) - 1) if len(tokens) else statement.place(0, len(plan.keyword))
        )
        # Published data leaves out its last semicolon, and `end` may be meant as a member.
        finding = missing_semicolon(last, "warning" if plan.is_last else None)
        if plan.runs[-1][1].raw[-1:] == b",":
            comma = statement.place(statement.size - 1, statement.size)
            finding = finding._replace(fixes=replacement(comma, ";"))
        found.append(finding)
    statement.findings += found


def _token_faults(tokens: Tokens) -> Iterator[Finding]:
    for (statement, offset, run), first in zip(tokens.pieces, tokens.firsts):
        yield from (stray.finding(statement, offset) for stray in run.strays)
        if not run.unreadable:
            continue
        for token in (np.flatnonzero(is_unknown(run.cells)) + first).tolist():
            word = tokens.text(token)
            is_reported = word.startswith("/*") or read_word(word) is not None
            if word == "." or tokens.mark(token) or is_reported:
                continue
            if any(sign in word for sign in "{}<>"):
                yield _model_syntax(tokens, token)
                statement.is_sound = False
                return
            yield _unreadable(tokens, token, word)


def _model_syntax(tokens: Tokens, token: int) -> Finding:
    if "{" in tokens.text(token) and tokens.mark(token - 1) == "=":
        message = "in data, members are listed without braces: set S := a b c;"
    else:
        message = (
            "data takes no indexing or bounds; "
            "a declaration belongs in the model, or after 'model;'"
        )
    return Finding("syntax-error", tokens.place(token), message)


def _not_in_a_number(start: Place, written: str, sign: str, what: str) -> Finding:
    place, meant = start._replace(end=start.start + len(written)), written.replace(sign, "")
    message = f"AMPL reads no {what}; write {meant}"
    return Finding(
        "invalid-character", place, message, fixes=replacement(place, meant), detail=what
    )


def _unreadable(tokens: Tokens, token: int, word: str) -> Finding:
    place, shown = tokens.place(token), shortened(word, 30)
    grouped = tokens.text(token - 1) + word.split()[0] if token and word[0] == "'" else ""
    if re.fullmatch(r"[+-]?\d{1,3}('\d{3})+(\.\d+)?", grouped) and not tokens.gap_after(token - 1):
        place.statement.is_sound = False
        return _not_in_a_number(tokens.place(token - 1), grouped, "'", "thousands separator")
    if word.count("$") == 1 and isinstance(read_word(word.strip("$")), float):
        return _not_in_a_number(place, word, "$", "currency sign")
    if word[0] in "'\"":
        message = f"this string is not closed on its line; add {word[0]}"
        place.statement.is_sound = False
        return Finding("syntax-error", place, message, fixes=insertion(place.after, word[0]))
    if word.endswith("%") and isinstance(number := read_word(word[:-1]), float):
        share = number_text(float(f"{number / 100:.15g}"))
        message = f"AMPL reads no percent sign; write {share}, or {word[:-1]} if the model divides"
        fixes = replacement(place, share) + replacement(place, word[:-1])
        return Finding("invalid-character", place, message, fixes=fixes, detail="percent")
    if _ARITHMETIC.fullmatch(word):
        message = f"data takes plain numbers, so '{shown}' is not worked out; write its value"
        return Finding("syntax-error", place, message, detail="arithmetic")
    odd = re.sub(r"[\w.+-]", "", word)[:1]
    message = f"a word with '{odd}' in it needs quotes in data: {model_text(shown)}"
    fix = Fix(f"Quote it: {model_text(shown)}", ((place, model_text(word)),))
    return Finding("invalid-character", place, message, fixes=(fix,), detail="quotes")
