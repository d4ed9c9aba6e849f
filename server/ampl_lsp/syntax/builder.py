"""Reading one version of a file into statements, from the previous version where it can be.

The tree is trusted only for statements that are free of errors and start where the last one
ended. Anything else is cut out and read alone, so a broken statement costs only itself, and the
result does not depend on how tree-sitter happened to recover.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable

from tree_sitter import Node as TreeNode
from tree_sitter import Tree

from ampl_lsp.syntax import extent, misplaced, nodes
from ampl_lsp.syntax.data_statements import RunCache, before_final_end, read_data
from ampl_lsp.syntax.expressions import parts
from ampl_lsp.syntax.findings import Finding, Statement, insertion
from ampl_lsp.syntax.habits.blocks import foreign_block_end
from ampl_lsp.syntax.hidden import Hidden
from ampl_lsp.syntax.keywords import STATEMENT_WORDS
from ampl_lsp.syntax.lexer import lex, names_in
from ampl_lsp.syntax.parsers import (
    Mode,
    parse,
    parse_whole,
    parse_with_keywords_as_names,
    top_nodes,
)
from ampl_lsp.syntax.recovery import Recovery, give_up, looks_like_data, read_node
from ampl_lsp.syntax.repairs import Known
from ampl_lsp.syntax.series import Series
from ampl_lsp.syntax.statements import StatementReader
from ampl_lsp.syntax.vocabulary import Kind
from ampl_lsp.text.patterns import deferred
from ampl_lsp.text.source import Change, Source

MOST_BROKEN_STATEMENTS = 200

_DATA_TYPES = ("set_data", "param_data", "default_symbol")
_MODEL_ONLY_TYPES = ("set_declaration", "param_declaration", "var_declaration")
_KEEP_THE_MODE = ("", ";", "include", "shell", "quit", "data", "load", "end")
_MODES_OF_SERIES = {"declare": ("model",), "let": ("model", "data"), "set": ("data",)}
_DATA_WORDS = ("set", "param", "var", "defaultsym", "nodefaultsym")
_EXPLANATIONS = {
    "stray": misplaced.stray_matter,
    "not data": misplaced.not_data,
    "matrix": misplaced.matrix_in_data,
}
_PYOMO = deferred(rb"(?:load|namespace|import)\s|table\s(?![^;]*\[)")


class Units:
    """A file's top-level statements, in which a whole series counts as one."""

    def __init__(self, path: str, source: Source, mode: Mode) -> None:
        self.path, self.source, self.mode = path, source, mode
        self.statements: list[Statement] = []
        self.starts: list[int] = []
        self.findings: list[Finding] = []  # Those that depend on more than one statement.
        self.end = source.size  # Text after `end;` is not read.
        self.keys: list[Hashable] = []
        self.modes: list[Mode] = []  # At the start of each statement.
        self.irregular: list[int] = []  # Statements whose reading may rest on text far from them.
        self.hidden = Hidden(path, source)
        self.tree: Tree | None = None

    def stale(self, change: Change) -> slice:
        """The statements to read again. One that is regular looks no further than the next."""
        first = max(bisect_left(self.starts, change.start) - 2, 0)
        after = bisect_right(self.starts, change.old_end)
        if not self.irregular:
            return slice(first, after)
        return slice(min(first, max(self.irregular[0] - 1, 0)), max(after, self.irregular[-1] + 1))


def mode_after(statement: Statement, mode: Mode) -> Mode:
    node = statement.node
    if isinstance(node, nodes.Data) or node == nodes.Series("set"):
        return "data"
    if isinstance(node, nodes.Command | nodes.FileCommand):
        if node.keyword == "data" and isinstance(node, nodes.Command):
            return "data"
        return mode if node.keyword in _KEEP_THE_MODE else "model"
    if isinstance(node, nodes.Opaque):
        first = next(lex(statement.text), None)
        is_command = (
            first is not None and first.text in STATEMENT_WORDS and bool(statement.findings)
        )
        return "model" if is_command else mode
    if isinstance(node, nodes.Compound) and node.keyword == "sequence" and node.body:
        last = node.body[-1]
        return "data" if isinstance(last, nodes.Command) and last.keyword == "data" else "model"
    if isinstance(node, nodes.Compound) and node.keyword == "sequence":
        return mode
    return mode if isinstance(node, nodes.DefaultSymbol) else "model"


class Builder:
    """Reads the stretch around a change, and takes the rest from the previous version."""

    def __init__(self, units: Units, previous: Units | None, change: Change) -> None:
        self.units, self.previous = units, previous
        self.text = units.source.text
        self.mode: Mode = units.mode
        self.shift = change.shift
        self.broken = 0
        self.declared: dict[str, Kind] = {}
        self.reads_files = not units.path.endswith(".mod")  # Or is read after others.
        self.searched = 0  # How many statements `declared` covers.
        self.stale = previous.stale(change) if previous else slice(0)
        self.reusable: dict[Hashable, list[Statement]] = {}
        statements, starts = [], []
        if previous:
            statements, starts = previous.statements[self.stale], previous.starts[self.stale]
            for key, statement in zip(reversed(previous.keys[self.stale]), reversed(statements)):
                self.reusable.setdefault(key, []).append(statement)
        self.runs = RunCache(self.text, zip(statements, starts), change, units.hidden.cuts())

    def build(self) -> None:
        units, text, previous = self.units, self.text, self.previous
        if units.tree is None:
            units.modes.append(self.mode)
            self._add_data(None, 0, len(text), 0)
            return
        at = extent.skip_blank(text, 3 if text.startswith(b"\xef\xbb\xbf") else 0)
        if previous and (kept := self.stale.start):
            self._keep(previous, slice(kept), 0)
            at, self.mode = previous.starts[kept], previous.modes[kept]
        root = units.tree.root_node
        ahead = iter(()) if root.is_error else top_nodes(root, at)
        node = next(ahead, None)
        while at < len(text) and not (previous and self._rejoins(previous, at)):
            while node and node.start_byte < at:
                node = next(ahead, None)
            if series := self._series_at(at):
                units.statements.append(series)
                units.starts.append(at)
                units.keys.append(series)
                units.modes.append(self.mode)
                at, self.mode = (
                    extent.skip_blank(text, at + series.size),
                    mode_after(series, self.mode),
                )
                continue
            is_trusted = node and node.start_byte == at and not node.has_error
            fitting = node if node and is_trusted and self._fits(node) else None
            units.modes.append(self.mode)
            statement = self._add_node(fitting, 0) if fitting else self._add_alone(at)
            if not fitting or statement.findings:
                units.irregular.append(len(units.statements) - 1)
            at += max(statement.size, 1)
            self.mode = mode_after(statement, self.mode)
            if isinstance(statement.node, nodes.Command) and statement.node.keyword == "end":
                units.end = at
                return
            at = extent.skip_blank(text, at)

    def _series_at(self, start: int) -> Series | None:
        series = self.units.hidden.series_around(start)
        if series is None or self.broken >= MOST_BROKEN_STATEMENTS:
            return None
        fits = self.mode in _MODES_OF_SERIES[series.keyword]
        return self.units.hidden.series_from(start) if fits else None

    def _keep(self, previous: Units, part: slice, shift: int) -> None:
        self.units.statements += previous.statements[part]
        self.units.keys += previous.keys[part]
        self.units.modes += previous.modes[part]
        starts = previous.starts[part]
        self.units.starts += [start + shift for start in starts] if shift else starts

    def _rejoins(self, previous: Units, at: int) -> bool:
        """Takes all the rest, if it would be read as before."""
        number = bisect_left(previous.starts, at - self.shift, self.stale.stop)
        if (
            previous.starts[number : number + 1] != [at - self.shift]
            or previous.modes[number] != self.mode
            or self.broken >= MOST_BROKEN_STATEMENTS
        ):
            return False
        self._keep(previous, slice(number, None), self.shift)
        self.units.end = previous.end + self.shift
        return True

    def _fits(self, node: TreeNode) -> bool:
        kind = node.type
        if self.broken >= MOST_BROKEN_STATEMENTS or self.units.hidden.may_affect(node):
            return False
        if kind in _DATA_TYPES:
            return self.mode == "data" and not extent.matrix(self.text, node.start_byte)
        if kind == "end_command":
            return not extent.stray_end(self.text, node.start_byte)
        if extent.lone_keyword_end(self.text, node.start_byte):
            return False
        if kind in ("model_command", "read_file_command"):
            return not extent.spaced_file_name(self.text, node.start_byte)
        if kind in ("if_command", "repeat_command"):
            end = node.end_byte
            return not (extent.continues(self.text, end) or extent.goes_astray(self.text, end))
        if kind == "constraint_declaration" and not node.children[0].is_named:
            return True
        if kind in _MODEL_ONLY_TYPES or kind == "constraint_declaration":
            return self.mode == "model" and not extent.stray_end(self.text, node.start_byte)
        return True

    def _add(self, key: Hashable, start: int, size: int, text: bytes) -> tuple[Statement, bool]:
        """The statement for this text, and whether it is new and so has yet to be read."""
        known = self.reusable.get(key)
        is_new = not known
        statement = known.pop() if known else Statement(self.units.path, text, size)
        self.units.statements.append(statement)
        self.units.starts.append(start)
        self.units.keys.append(key)
        return statement, is_new

    def _add_node(self, node: TreeNode, shift: int, text: bytes | None = None) -> Statement:
        """`shift` is where in the document the node's tree starts."""
        start, end = node.start_byte, node.end_byte
        if node.type in ("set_data", "param_data"):
            return self._add_data(node, start + shift, end + shift, shift)
        own = self.text[start + shift : end + shift]
        statement, is_new = self._add(own, start + shift, len(own), own)
        if is_new:
            read_node(statement, StatementReader(text or self.text, (-start).__add__), [node])
            statement.findings += misplaced.odd_options(statement)
        return statement

    def _add_data(self, node: TreeNode | None, start: int, end: int, shift: int) -> Statement:
        end = before_final_end(self.text, start, end) if node else end
        plan = self.runs.plan(node, start, end, shift, self.mode == "values")
        statement, is_new = self._add(plan, start, plan.size, b"")
        if is_new:
            read_data(statement, plan)
        return statement

    def _add_alone(self, start: int) -> Statement:
        text = self.text
        word = next(lex(text, start), None)
        first = word.text if word else ""
        if self.broken >= MOST_BROKEN_STATEMENTS:
            return self._add_rest(start)
        if end := extent.stray_end(text, start):
            return self._add_broken(start, end, "stray")
        if self._follows_read() and (values := extent.read_values_end(text, start)) > start:
            return self._add_broken(start, values, "values")
        if self.mode == "data" and (matrix := extent.matrix(text, start)):
            return self._add_broken(start, matrix.end(), "matrix")
        if self.mode == "data" and first in _DATA_WORDS:
            return self._add_data_alone(start)
        if self.mode == "data" and first not in (*STATEMENT_WORDS, "{", ";", "namespace"):
            kind = "pyomo" if _PYOMO.match(text, start) else "not data"
            return self._add_broken(start, extent.headless_data_end(text, start), kind)
        early, late = extent.model_ends(text, start)
        if statement := self._add_if_whole(start, late):
            return statement
        if self.mode == "data" and _PYOMO.match(text, start, late):
            return self._add_broken(start, late, "pyomo")
        if looks_like_data(text[start : min(early, start + 4000)]) and self._expects_data(start):
            return self._add_misplaced_data(start)
        return self._add_broken(start, foreign_block_end(text, start) or early, "model")

    def _add_if_whole(self, start: int, end: int) -> Statement | None:
        own = self.text[start:end]
        root = parse_whole(own) or parse_with_keywords_as_names(own)
        node = next(top_nodes(root), None) if root else None
        return self._add_node(node, start, own) if node else None

    def _add_data_alone(self, start: int) -> Statement:
        end = extent.data_end(self.text, start)
        own = self.text[start:end]
        found = parts(parse(own, "data").root_node)
        if found and found[0].type in _DATA_TYPES and not found[0].has_error:
            return self._add_node(found[0], start, own)
        if own.startswith((b"defaultsym", b"nodefaultsym")):
            return self._add_broken(start, extent.model_ends(self.text, start)[0], "not data")
        return self._add_data(None, start, end, 0)

    def _expects_data(self, start: int) -> bool:
        """Whether data here is meant as data, rather than as a declaration with a value."""
        tokens = lex(self.text, start)
        name = (next(tokens), next(tokens))[1].text
        is_likely = self.units.mode == "data" or name == ":" or self._known({name}).kinds
        return bool(is_likely) or self._follows_include()

    def _known(self, names: Iterable[str]) -> Known:
        """What the statements so far say about these names."""
        for statement in self.units.statements[self.searched :]:
            if isinstance(statement, Series):
                self.declared.update(statement.declared_kinds())
            for node in nodes.flattened(statement.node):
                self.reads_files |= isinstance(node, nodes.FileCommand)
                if isinstance(node, nodes.Declaration | nodes.Opaque) and node.name and node.kind:
                    self.declared[node.name.text] = node.kind
        self.searched = len(self.units.statements)
        kinds = {name: self.declared[name] for name in sorted(names) if name in self.declared}
        return Known(kinds, is_all=not self.reads_files)

    def _follows_read(self) -> bool:
        """With no file, `read` takes its values from the text after the statement."""
        return any(
            isinstance(node, nodes.Command) and node.keyword == "read" and node.file is None
            for statement in self.units.statements[-1:]
            for node in nodes.flattened(statement.node)
        )

    def _follows_include(self) -> bool:
        """That file may have ended in data mode."""
        last = [statement.node for statement in self.units.statements[-1:]]
        return any(
            isinstance(node, nodes.FileCommand) and node.keyword == "include" for node in last
        )

    def _add_misplaced_data(self, start: int) -> Statement:
        self.mode = "data"
        if self._follows_include():
            return self._add_data_alone(start)
        self.broken += 1
        statement = self._add_data_alone(start)
        keyword = statement.place(0, 3 if self.text.startswith(b"set", start) else 5)
        message = "this is data, but AMPL is in model mode here; put 'data;' before it"
        if self.units.mode == "data":
            message += " (any command ends data mode)"
        fixes = insertion(keyword.before, "data;\n")
        self.units.findings.append(Finding("syntax-error", keyword, message, fixes=fixes))
        return statement

    def _add_broken(self, start: int, end: int, kind: str) -> Statement:
        own = self.text[start:end]
        known = self._known(names_in(own) if kind == "model" else ())
        key = kind, own, *known.kinds.items(), known.is_all
        statement, is_new = self._add(key, start, len(own), own)
        self.broken += kind in ("model", "not data")
        if not is_new:
            return statement
        if kind == "model":
            Recovery(statement, known).run()
        elif kind in ("stray", "values"):
            statement.node = nodes.Command(0, len(own), "")
        else:
            give_up(statement)
            assert isinstance(statement.node, nodes.Opaque)
            statement.node = nodes.Opaque(None, None, statement.node.words, True)
        if explain := _EXPLANATIONS.get(kind):
            statement.findings.append(explain(statement))
        return statement

    def _add_rest(self, start: int) -> Statement:
        statement = self._add_broken(start, len(self.text), "rest")
        message = f"after {MOST_BROKEN_STATEMENTS} broken statements, the rest is not checked"
        self.units.findings.append(Finding("analysis-limit", statement.place(0, 1), message))
        return statement
