"""A long list reads the same whether or not the parser is shown its plain lines."""

import random
import re

import pytest
from ampl_lsp.syntax import hidden, nodes
from ampl_lsp.syntax.document import Document
from ampl_lsp.text.source import Source

ROWS = "".join(f"plant{n % 97} store{n} {n}.5\n" for n in range(6000))
TEXTS = {
    "a list": f"param cost :=\n{ROWS};\nparam n := 1;\n",
    "members": f"set S :=\n{ROWS}\nparam n := 1;\n",
    "labels": f"param cost :\n{ROWS} := a 1;\n",
    "a comment": f"param cost := a b 1 /*\n{ROWS}*/ c d 2;\n",
    "no statement": f"param n := 1;\n{ROWS};\nparam m := 1;\n",
    "model text": "model;\nvar x;\nminimize cost: x\n" + "+ 2.5 + x - x\n" * 9000 + ";\n",
}
SLIPS = (
    ";",
    "#",
    "/*",
    "*/",
    "'",
    "'\\\n",
    " := ",
    "\nparam q",
    "\nset",
    " include a.dat ",
    "",
    "x",
)


def summary(document):
    def tokens(node):
        return node.tokens.cells.tobytes() if isinstance(node, nodes.Data) else type(node)

    return [
        (start, each.size, tokens(each.node), [f.message for f in each.findings])
        for start, each in zip(document.starts, document.statements)
    ]


def shown_whole(source, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(hidden, "SMALLEST_FILE", 1 << 30)
        return Document("plan.dat", source, "data", None)


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_hidden_lines_change_nothing(text, monkeypatch):
    document = Document("plan.dat", Source(text.encode()), "data", None)
    assert document.units.hidden.lines
    assert summary(document) == summary(shown_whole(document.source, monkeypatch))


@pytest.mark.parametrize("seed", range(6))
def test_a_slip_beside_hidden_lines_reads_as_ever(seed, monkeypatch):
    rng = random.Random(seed)
    document = Document("plan.dat", Source(TEXTS["a list"].encode()), "data", None)
    for _ in range(3):
        start, lines = rng.choice(document.units.hidden.lines or [(0, None)])
        edges = (0, lines.head, lines.size - lines.tail, lines.size) if lines else (0,)
        at = max(start + rng.choice(edges) + rng.randint(-30, 30), 0)
        at = re.compile(rb"\b|\Z").search(document.source.text, at).start()
        source = document.source.edited(at, at, rng.choice(SLIPS).encode())
        document = Document("plan.dat", source, "data", document)
        expected = summary(shown_whole(source, monkeypatch))
        assert summary(document) == expected
        assert summary(Document("plan.dat", source, "data", None)) == expected


@pytest.mark.parametrize("slip", SLIPS)
def test_a_key_amid_words_reads_as_ever(slip, monkeypatch):
    old = Document("plan.dat", Source(TEXTS["a list"].encode()), "data", None)
    at = old.source.text.index(b" store3000")
    new = Document("plan.dat", old.source.edited(at, at + 1, slip.encode()), "data", old)
    assert summary(new) == summary(shown_whole(new.source, monkeypatch))


def test_an_edit_decodes_one_stretch_again():
    def runs(document):
        return {piece.run for piece in document.statements[0].node.tokens.pieces}

    text = f"param cost :=\n{ROWS * 20};".encode()
    old = Document("plan.dat", Source(text), "data", None)
    new = Document("plan.dat", old.source.edited(300_000, 300_000, b"7"), "data", old)
    assert len(runs(old)) > 8
    assert len(runs(new) - runs(old)) <= 2
