"""Generated instances. Each function writes plan.mod and plan.dat to a new folder."""

import random

MODEL = """\
set P; set W; param T integer > 0;
param cost {P, W, 1..T} >= 0;
check {p in P, w in W, t in 1..T}: cost[p,w,t] <= 1000;
"""


def _write(folder, model, data):
    folder.mkdir()
    (folder / "plan.mod").write_text(model)
    with (folder / "plan.dat").open("w") as stream:
        stream.writelines(data)
    return folder


def _costs(values, write_product, sign=""):
    rng = random.Random(1)
    plants, stores = [f"plant{n}" for n in range(values // 10_000)], [f"wh{n}" for n in range(100)]
    yield f"set P := {' '.join(plants)};\nset W := {' '.join(stores)};\n"
    yield "param T := 100;\nparam cost :=\n"
    for plant in plants:
        yield write_product(plant, stores, lambda: f"{sign}{rng.uniform(1, 100):.2f}")
    yield ";\nend;\n"


def as_list(folder, values, *, sign="", line_end="\n", label="{}"):
    def rows(plant, stores, number):
        return "".join(
            f"{label.format(plant)} {store} {t} {number()}{line_end}"
            for store in stores
            for t in range(1, 101)
        )

    return _write(folder, MODEL, _costs(values, rows, sign))


def as_tables(folder, values):
    def table(plant, stores, number):
        header = f"[{plant},*,*]: {' '.join(map(str, range(1, 101)))} :=\n"
        return header + "".join(
            f"{store} {' '.join(number() for _ in range(100))}\n" for store in stores
        )

    return _write(folder, MODEL, _costs(values, table))


def as_one_line(folder, values):
    return as_list(folder, values, line_end=" ")


def small_statements(folder, count):
    model = "param n; set NEAR {1..n} within 1..n;\ncheck {i in 1..n}: card(NEAR[i]) > 0;\n"
    rows = (f"set NEAR[{n}] := {n} {n % count + 1};\n" for n in range(1, count + 1))
    return _write(folder, model, [f"param n := {count};\n", *rows])


def generated_model(folder, constraints):
    rng = random.Random(1)

    def row(number):
        terms = (f"{rng.uniform(1, 9):.3f}*x[{rng.randint(1, constraints)}]" for _ in range(8))
        return f"s.t. c{number}: {' + '.join(terms)} <= {rng.randint(10, 99)};\n"

    _write(
        folder, f"var x {{1..{constraints}}} >= 0;\n" + "".join(map(row, range(constraints))), []
    )
    (folder / "plan.dat").unlink()
    return folder
