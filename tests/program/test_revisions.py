"""An edit of a long statement is checked by its changes, and gives what a fresh check would."""

import random
import re

import numpy as np
import pytest
from ampl_lsp.data import alignment
from ampl_lsp.evaluation import indexing, lookup, revision
from ampl_lsp.evaluation.entries import entries
from ampl_lsp.program import store
from ampl_lsp.project import gist
from ampl_lsp.project.files import File
from ampl_lsp.project.links import link_of
from ampl_lsp.project.workspace import Workspace
from ampl_lsp.syntax import data_statements, hidden, plain_lines, retyping, runs, tokens
from ampl_lsp.text import piece_table
from ampl_lsp.text.cells import to_cells, to_members
from ampl_lsp.text.matching import Matching, equal_cells
from ampl_lsp.text.source import Source

PLANTS, STORES, TIMES = [f"plant{n}" for n in range(8)], ["north", "south", "west"], range(1, 13)
KEYS = [(plant, site, t) for plant in PLANTS for site in STORES for t in TIMES]
SETS = "set P; set W; param T; param cap {P} default 900; param low {P, W, 1..T} default 0;\n"
COSTS = (
    "param cost {P, W, 1..T} >= 0;",
    "param cost {p in P, W, 1..T} integer, <= cap[p], default 3;",
    "param cost {p in P, w in W, t in 1..T: t < 13} <= 9000 / (t - 14) + 5000;",
)
USERS = (
    "check {p in P, w in W, t in 1..T}: cost[p,w,t] <= 100;",
    "check {t in 1..T, p in P}: sum {w in W} cost[p,w,t] <= 200;",
    "check {p in P, w in W, t in 2..T}: cost[p,w,t] - cost[p,w,t-1] <= 100;",
    "check {(p,w) in P cross W}: forall {t in 1..T} 1 / cost[p,w,t] < 2;",
    "check {p in P, w in W, t in 1..T: cost[p,w,t] > 60}: low[p,w,t] < 0;",
    "param rate {p in P, w in W, t in 1..T} := 50 / cost[p,w,t] >= 0.5;",
    "check {p in P}: cost[p,'north',1] + cost['plant1','south',2] < 150;",
    "var x {P, W}; s.t. c {p in P, t in 1..T}: sum {w in W} cost[p,w,t] * x[p,w] <= 5;",
    "check {w in W, p in P, t in 1..T: cost[p,w,t] > 60}: t < 3 and 1 / (t - 7) < 5;",
    "var y {1..60}; s.t. d {p in P, w in W, t in 1..T}: y[cost[p,w,t]] <= 5;",
)
WORDS = (
    *("q", "0", "9", "99", "-", ".", " ", "\n", "", "", " 0 ", "e9", "Infinity", "set", "1..3"),
    *("plant2", "north", "plant3 west 4 7\n", "\nplant1 south 2 70\n", "\nwest 1 2 3\n"),
)
SIGNS = (";", "#", "'", "'a b'", ":", "[", "/*", "$", ":=", "\nparam q", "é", "\r")


def as_list(value, head="param cost :=", count=1):
    rows = (f"{p} {w} {t} {' '.join(value() for _ in range(count))}\n" for p, w, t in KEYS)
    return f"{head}\n{''.join(rows)};\n"


def as_tables(value):
    def table(site):
        rows = (f"{plant} {' '.join(value() for _ in TIMES)}\n" for plant in PLANTS)
        return f"[*,{site},*]: {' '.join(map(str, TIMES))} :=\n{''.join(rows)}"

    return f"param cost :=\n{''.join(map(table, STORES))};\n"


LAYOUTS = {
    "list": as_list,
    "tables": as_tables,
    "default": lambda value: as_list(value, "param cost default 2 :="),
    "side by side": lambda value: as_list(value, "param: cost low :=", 2),
    "two statements": lambda value: as_list(value).replace("plant4", ";\nparam cost :=\nplant4", 1),
    "wrapped": lambda value: re.sub(r"(\d[13579])\n", r"\1 ", as_list(value)),
    "then let": lambda value: as_list(value) + "let cost['plant2','west',3] := 5;\n",
}


@pytest.fixture(autouse=True)
def small_counts_as_large(monkeypatch):
    for module, values in {
        store: {"FEWEST_ROWS_REVISED": 50},
        revision: {"LARGEST_SHARE": 0.3},
        hidden: {"SMALLEST_FILE": 0},
        plain_lines: {"SHORTEST": 300, "LONGEST": 500, "_WIDEST_MARGIN": 150},
        data_statements: {"LONG_STATEMENT": 300},
        retyping: {"SHORTEST": 300},
        runs: {"SHORTEST_REMEMBERED": 0},
        alignment: {"LARGE": 100},
        piece_table: {"_SMALL": 20, "_MOST_PIECES": 15},
        gist: {"WHOLE_UP_TO": 100, "_SEARCHED_UP_TO": 100, "OPENING": 100},
    }.items():
        for name, value in values.items():
            monkeypatch.setattr(module, name, value)


class Project:
    def __init__(self, folder, model, data):
        self.paths = str(folder / "plan.mod"), str(folder / "plan.dat")
        self.model, self.data = (File(p, Source(t)) for p, t in zip(self.paths, (model, data)))
        self.workspace = Workspace()

    def edit(self, start, end, new):
        self.data = File(self.paths[1], self.data.source.edited(start, end, new), self.data)

    def check(self):
        self.workspace.set_buffers(dict(zip(self.paths, (self.model, self.data))))
        self.snapshot = self.workspace.snapshot_of(link_of(self.paths[:1], self.paths[1:], ""))
        self.analysis = self.snapshot.shown[0]
        self.state = self.analysis.instance.states[self.analysis.instance.entities["cost"]]
        return [found for report in self.snapshot.reports.values() for found in report.findings]

    def all_that_shows(self):
        def fixes(found):
            return [
                (fix.title, [(self.analysis.locate(place), text) for place, text in fix.edits])
                for fix in (found.origin[1].fixes if found.origin else ())
            ]

        findings = [(*found[:5], fixes(found)) for found in self.check()]
        assert all(code != "internal-error" for _, code, *_ in findings), findings
        evaluator = self.analysis.instance.evaluator()
        settled = lookup.settled(evaluator, self.state)
        values = list(entries(evaluator, self.state))
        stores = to_members(settled.written.keys_with({0: to_cells(["plant2"])}, 1))
        facts = settled.valid_keys, settled.is_whole, settled.table.holds_infinity
        return findings, values, sorted(map(str, stores)), facts, self.data.outline


def start(folder, rng, layout, cost, users, *, has_dots=False):
    def value():
        return "." if has_dots and rng.random() < 0.1 else str(rng.randint(1, 50))

    sets = f"set P := {' '.join(PLANTS)};\nset W := {' '.join(STORES)};\nparam T := 12;\n"
    model = SETS + "\n".join([cost, *users])
    return Project(folder, model.encode(), (sets + LAYOUTS[layout](value) + "end;\n").encode())


def random_edit(rng, text):
    at = rng.randrange(100, len(text) - 10)
    line = text.rfind(b"\n", 0, at) + 1, text.find(b"\n", at) + 1 or len(text)
    kind = rng.random()
    if kind < 0.1:
        return *line, b""
    if kind < 0.2:
        return line[0], line[0], text[slice(*line)]
    if kind < 0.6:
        word = re.compile(rb"\w+|\Z").search(text, at)
        return *word.span(), rng.choice((b"0", b"7", b"80", b"300", b"-4", b"1.5", b".", b"x"))
    return at, at + rng.choice((0, 0, 1, 3)), rng.choice(SIGNS if kind > 0.95 else WORDS).encode()


def compare_edits(folder, layout, seed, count):
    rng = random.Random(seed)
    users = rng.sample(USERS, 3)
    project = start(folder, rng, layout, rng.choice(COSTS), users, has_dots=rng.random() < 0.2)
    project.check()
    undo = []
    for _ in range(count):
        text = project.data.source.raw
        if undo and rng.random() < 0.45:
            project.edit(*undo.pop())
        else:
            first, end, new = random_edit(rng, text)
            if not (text[first - 1 : end + 1]).isascii():
                continue
            undo.append((first, first + len(new), text[first:end]))
            project.edit(first, end, new)
        if rng.random() < 0.85:  # Otherwise the next key comes before the check.
            fresh = Project(folder, project.model.source.raw, project.data.source.raw)
            assert project.all_that_shows() == fresh.all_that_shows()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_random_edits_give_what_a_fresh_check_does(tmp_path, layout, seed):
    compare_edits(tmp_path, layout, f"{layout} {seed}", 30)


def test_edits_in_one_run_leave_the_cells_between_them_matched():
    old = to_cells(map(float, range(1000)))
    new = np.insert(np.delete(old, [100, 101, 102, 103, 700]), [300, 900], -1)
    matching = Matching(equal_cells(new, old))
    assert matching.added(len(new)).tolist() == [300, 901]
    assert matching.dropped(len(old)).tolist() == [100, 101, 102, 103, 700]


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("plant5 southq 7 9", "invalid-subscript"),
        ("plant5q south 7 9", "invalid-subscript"),
        ("plant5 south 6 9", "duplicate-value"),
        ("plant5 south 7 -9", "out-of-bounds"),
        ("plant5 south 7 nine", "wrong-type"),
        ("plant5 south 7 9 9", "data-shape"),
        ("plant5 south 7 900", "check-failed"),
        ("", "missing-value"),
    ],
)
def test_a_slip_is_found_without_going_through_the_statement(tmp_path, monkeypatch, typed, code):
    project = start(tmp_path, random.Random(1), "list", COSTS[0], USERS[:1])
    assert not [found for found in project.check() if found.severity == "error"]
    row = re.search(rb"plant5 south 7 \d+", project.data.source.raw)
    project.edit(*row.span(), typed.encode())
    charged = []
    members = indexing._members

    def counting(*arguments):
        for frame in members(*arguments):
            charged.append(frame.count)
            yield frame

    monkeypatch.setattr(indexing, "_members", counting)
    monkeypatch.setattr(tokens.Tokens, "is_better_joined", lambda own, _: len(own.pieces) == 1)
    assert [found.code for found in project.check() if found.severity == "error"] == [code]
    table = lookup.settled(project.analysis.instance.evaluator(), project.state).table
    assert len(table.revision.rows) <= 2
    assert max(charged) <= 2
    assert project.data.source._text is None
    assert project.data.document().statements[3].node.tokens._cells is None
