"""What a quick look tells of a file."""

import pytest
from ampl_lsp.project.files import File
from ampl_lsp.project.gist import WHOLE_UP_TO, gist
from ampl_lsp.text.source import Source

MANY = WHOLE_UP_TO // 10


def outline(name, text):
    return File(name, Source(text)).outline


def subscripts(name, text):
    return {key: sorted(shape.subscripts) for key, shape in outline(name, text).shapes.items()}


def test_a_model_needs_what_it_neither_declares_nor_binds():
    text = b"""param top {i in I, (j,k) in ARCS} default big; redeclare var y >= 0;
    s.t. c {t in 1..T}: x[t].lb <= sqrt(top[1,2,3]); other: z >= 1e3;
    option solver highs; let w['a'] := 1; display v;"""
    found = outline("a.mod", text)
    assert found.needs == {"I", "ARCS", "big", "y", "T", "x", "z", "w"}
    assert found.declared == {"top", "c", "other"} and not found.required


def test_subscripts_of_declarations():
    text = b"set A; set L dimen 2; param a; param b {A, 1..3}; param c {L}; var d {L} <= d[1,2];"
    assert subscripts("a.mod", text) == {"A": [0], "L": [0], "a": [0], "b": [2], "c": [], "d": [2]}


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        (b"param p := 1;", [0]),
        (b"param p :=\na 1\nb 2;", [1]),
        (b"param p :=\na x 1\nb y 2;", [2]),
        (b"param p := a 1 b 2;", []),
        (b"param p: a b := x 1 2;", [2]),
        (b"param p := [*,*,a]: x := y 1;", [3]),
        (b"param: p q :=\na x 1 2\nb y 3 4;", [2]),
        (b"let p['a',1] := 2;", [2]),
    ],
)
def test_subscripts_of_data(text, counts):
    assert subscripts("a.dat", text)["p"] == counts


def test_a_large_file_shows_what_lies_between_its_repeated_statements():
    lets = b"".join(b"let p[%d] := 1; # one\nlet q[%d] := 2;\n" % (n, n) for n in range(MANY))
    text = (
        lets
        + b"let {i in I} p[i] := 1;" * 50
        + b"let pq := 1; param n := 2; include more.dat;\n"
        + lets
    )
    found = outline("a.dat", text)
    assert (found.supplied, found.assigned) == ({"p", "q", "pq"}, {"n"})
    assert found.reads == (("include", "more.dat"),) and len(gist(text).text) < 5000


def test_a_lost_semicolon_hides_nothing_in_a_large_file():
    text = b"param p :=\n" + b"key 123456\n" * MANY + b"param q := 1;"
    assert outline("a.dat", text).assigned == {"p", "q"}


@pytest.mark.parametrize(("declares", "needs"), [(True, set()), (False, {"x"})])
def test_a_generated_model_needs_only_what_it_lacks(declares, needs):
    variables = b"".join(b"var x%d {1..2};\n" % n for n in range(MANY * declares))
    name = b"x9999" if declares else b"x"
    rows = b"".join(b"s.t. c%d: %s[1] >= 0;\n" % (n, name) for n in range(MANY))
    assert outline("a.mod", variables + rows).needs == needs


def test_one_line_of_another_language_leaves_a_model_ampl():
    assert outline("a.mod", b"param n;\ndvar float+ u;\nminimize z: n * u;").is_ampl
    assert not outline("a.mod", b"main {\nvar source = new IloOplModelSource('a');\n}").is_ampl
