"""Machine-written files, held as columns, give what they give statement by statement."""

import random
import re

import ampl_lsp
import pytest
from ampl_lsp.project import checking
from ampl_lsp.syntax import hidden
from ampl_lsp.syntax.document import Document
from ampl_lsp.syntax.series import Series
from ampl_lsp.text.source import Source

TERMS = "3*{0}|{0}|{0}/4|(-2.5)*{0}|{0}*{1}|{0}^2|log({0} + 2*{1})|max({0}, 0)|({0} - {1})/2|7"
SLIPS = "| |;|,|0|99|-|*|/0|(|)|[|]|:|<|<=|=|q|x1|c3|'a'|in|let|#|\n|/*|*/|1e999|.|end|var|data;"


def rows(rng):
    def variable():
        return rng.choice([f"x{rng.randint(1, 20)}", f"y[{rng.randint(1, 5)},'a']"])

    def total():
        terms = (rng.choice(TERMS.split("|")).format(variable(), variable()) for _ in range(5))
        return variable() + "".join(rng.choice((" + ", " - ", "\n  + ")) + each for each in terms)

    bounds = ("", " >= 0", " >= -1, <= 1e9", " integer := 3", " binary")
    lines = ["param n := 5;", "var y {1..n, {'a', 'b'}};"]
    lines += [f"var x{n}{rng.choice(bounds)};" for n in range(1, 22)]
    lines += [f"minimize {rng.choice(('obj', 'cost'))}: {total()};"]
    lines += [f"{rng.choice(('s.t. ', 'subject to ', ''))}c{n}: {total()} <= 9;" for n in range(30)]
    return {"plan.mod": "\n".join([*lines, "display x3, c4, y[1,'b'];\n"])}


def rows_with_data(rng):
    def name():
        key = rng.randint(1, 6)
        return rng.choice(["M", "U", f"a[{key}]", f"a[{key}]", f"b[{key}]", f"d[{key}]"])

    def term():
        form = rng.choice(["{}*{}"] * 9 + ["(-{})*{}", "{1}/{0}", "log({} - 1)*{}", "{}^-1*{}"])
        return form.format(name(), f"x[{rng.randint(1, 6)}]")

    def values(keys):
        choices = ["1", "2", "3"] * 4 + ["0", "Infinity", "."]
        return " ".join(f"{key} {rng.choice(choices)}" for key in keys)

    lines = ["var x {1..6}; param M := 7; param U; param a {1..6}; param b {1..6} default 2;"]
    lines += ["param d {i in 1..6} := 2 * b[i];"]
    lines += [f"s.t. c{n}: {term()} + {term()} <= {name()};" for n in range(40)]
    lines += ["s.t. last {i in 1..6}: a[i] * x[i] <= U;", rng.choice(("", "drop c0;")), "data;"]
    data = [f"param {n} := {values(range(1, 7))};" for n in "ab"] + [f"param U := {values([''])};"]
    return {"plan.mod": "\n".join([*lines, *rng.sample(data, rng.choice((2, 3, 3)))]) + "\n"}


def lets(rng):
    model = "param n := 20; param p {1..n} >= 0, <= 50; param q {1..n} integer; var x {1..n};"
    lines = [f"let {name}[{k}] := {rng.randint(0, 9)};" for k in range(1, 21) for name in "pqx"]
    check = "check {i in 1..n}: p[i] + q[i] < 20;"
    return {"plan.mod": model + check, "plan.dat": "\n".join(lines) + "\n"}


def sets(rng):
    model = "set N; set A {N} within N; set B {N} within N cross N;"
    check = "check {i in N}: card(A[i]) + card(B[i]) < 7;"
    names, lines = [f"node{n}" for n in range(20)], []
    for name in names:
        lines.append(f"set A[{name}] := {' '.join(rng.sample(names, rng.randint(0, 3)))};")
        pairs = (f"({name},{other})" for other in rng.sample(names, rng.randint(0, 3)))
        lines.append(f"set B[{name}] := {', '.join(pairs)};")
    return {
        "plan.mod": model + check,
        "plan.dat": "\n".join([f"set N := {' '.join(names)};", *lines]),
    }


def slip(text, rng):
    token = rng.choice(list(re.finditer(r"\w+|\S", text)))
    others = [*SLIPS.split("|"), *rng.sample(re.findall(r"\w+", text), 20)]
    return token.start(), rng.choice(token.span()), rng.choice(others)


def results(files):
    data = ["plan.dat"] if "plan.dat" in files else []
    found = [
        each for each in ampl_lsp.check(model="plan.mod", data=data) if each.code != "infeasible"
    ]
    return found, ampl_lsp.load("plan.mod", data)


@pytest.mark.parametrize("write", [rows, rows_with_data, lets, sets])
@pytest.mark.parametrize("seed", range(12))
def test_columns_agree_with_statements(project, monkeypatch, write, seed):
    rng = random.Random(seed)
    files = write(rng)
    name, text = list(files.items())[-1]
    for _ in range(seed and rng.randint(1, 2)):
        start, end, new = slip(text, rng)
        text = text[:start] + new + text[end:]
    project(files | {name: text})
    one_by_one = results(files)
    monkeypatch.setattr(hidden, "SMALLEST_FILE", 0)
    assert results(files) == one_by_one


@pytest.mark.parametrize("write", [rows, lets, sets])
def test_plain_members_are_not_parsed(project, monkeypatch, write):
    monkeypatch.setattr(hidden, "SMALLEST_FILE", 0)
    project(files := write(random.Random(0)))
    instance = checking.load_instance(["plan.mod"], list(files)[1:], {})[0].instance
    assert instance.series
    assert len(instance.bounds) + len(instance.givens) < 10


def test_a_variable_that_only_a_broken_row_names_is_used(project, monkeypatch):
    monkeypatch.setattr(hidden, "SMALLEST_FILE", 0)
    names = [f"x{n}" for n in range(20)]
    lines = [*(f"var {name};" for name in names), f"s.t. c: ({' + '.join(names)})/=2 + x1 <= 9;"]
    project({"plan.mod": "\n".join(lines)})
    assert [each.code for each in ampl_lsp.check(model="plan.mod")] == ["syntax-error"]


def test_commas_before_relations_show_mathprog_and_stay_plain(project, monkeypatch):
    monkeypatch.setattr(hidden, "SMALLEST_FILE", 0)
    lines = ["var x {1..50};", *(f"s.t. c{n}: 2*x[{n}], <= 1;" for n in range(1, 51))]
    project({"plan.mod": "\n".join(lines)})
    instance = checking.load_instance(["plan.mod"], [], {})[0].instance
    assert instance.dialect.is_mathprog
    assert len(instance.bounds) < 10


def test_a_stray_semicolon_in_a_series_has_no_echo(project, monkeypatch):
    monkeypatch.setattr(hidden, "SMALLEST_FILE", 0)
    lines = [f"set A[{n}] := a{';' * (n == 30)} b;" for n in range(1, 41)]
    model = "set A {1..40}; check {i in 1..40}: card(A[i]) = 2;"
    project({"plan.mod": model, "plan.dat": "\n".join(lines)})
    found = ampl_lsp.check(model="plan.mod", data=["plan.dat"])
    assert [(each.line, each.code) for each in found] == [(30, "syntax-error")]


@pytest.mark.parametrize("name", ["obj", "coeff", "sum", "in", "Infinity", "minimize", "default"])
def test_an_objective_named_like_a_keyword(project, monkeypatch, name):
    lines = [f"var x{n};" for n in range(20)]
    project(files := {"plan.mod": "\n".join([*lines, f"minimize {name}: x1 + x2;", "var y;"])})
    one_by_one = results(files)
    monkeypatch.setattr(hidden, "SMALLEST_FILE", 0)
    assert results(files) == one_by_one
    assert name != "obj" or not checking.load_instance(["plan.mod"], [], {})[0].instance.bounds


def test_a_parameter_leaves_a_row_plain(project, monkeypatch):
    monkeypatch.setattr(hidden, "SMALLEST_FILE", 0)
    lines = ["var x {1..50}; param M := 7; param a {1..50} default 1;"]
    lines += [f"s.t. c{n}: a[{n}]*x[{n}] - M*x[1] <= a[{n + 1}];" for n in range(1, 51)]
    project({"plan.mod": "\n".join(lines)})
    analysis, checked = checking.load_instance(["plan.mod"], [], {})
    assert [(each.line, each.code) for each in checked.diagnostics] == [(51, "invalid-subscript")]
    assert len(analysis.instance.bounds) < 10


@pytest.mark.parametrize("write", [rows, lets, sets])
def test_an_update_equals_a_fresh_reading(monkeypatch, write):
    def summary(document):
        return [
            (start, each.size, type(each.node), [f.message for f in each.findings])
            for start, each in zip(document.starts, document.statements)
        ]

    monkeypatch.setattr(hidden, "SMALLEST_FILE", 0)
    rng = random.Random(1)
    name, text = list(write(rng).items())[-1]
    mode = "data" if name.endswith("dat") else "model"
    document = Document(name, Source((text + "\n" + text).encode()), mode, None)
    assert any(isinstance(unit, Series) for unit in document.units.statements)
    for _ in range(8):
        start, end, new = slip(old := document.source.text.decode(), rng)
        for edit in ((start, end, new), (start, start + len(new), old[start:end])):
            source = document.source.edited(edit[0], edit[1], edit[2].encode())
            document = Document(name, source, mode, document)
            assert summary(document) == summary(Document(name, source, mode, None))
