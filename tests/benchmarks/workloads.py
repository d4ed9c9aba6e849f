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


def small_statements(folder, count, *, of_pairs=False):
    rng = random.Random(1)
    within = "1..n cross 1..n" if of_pairs else "1..n"
    model = (
        f"param n; set NEAR {{1..n}} within {within};\ncheck {{i in 1..n}}: card(NEAR[i]) > 0;\n"
    )

    def row(number):
        members = rng.sample(range(1, count + 1), rng.randint(1, 5))
        words = (f"({number},{member})" if of_pairs else str(member) for member in members)
        return f"set NEAR[{number}] := {' '.join(words)};\n"

    return _write(folder, model, [f"param n := {count};\n", *map(row, range(1, count + 1))])


def assigned(folder, count, *, by_let):
    """The same values as `let` commands, or as one list."""
    rng = random.Random(1)
    model = f"param p {{1..{count}}} >= 0;\ncheck {{i in 1..{count}}}: p[i] <= 100;\n"
    values = [(key, f"{rng.uniform(1, 100):.2f}") for key in range(1, count + 1)]
    if by_let:
        return _write(folder, model, [f"let p[{key}] := {value};\n" for key, value in values])
    return _write(folder, model, ["param p :=\n", *(f"{k} {v}\n" for k, v in values), ";\n"])


def generated_model(folder, constraints, *, has_scalars=False, has_parameters=False):
    """Its rows have 2 to 14 terms. glpsol's memory grows with the square of a sum's length."""
    rng, variables = random.Random(1), range(1, constraints * 3 // 4 + 1)
    name = "x{}" if has_scalars else "a[{0}]*x[{0}]" if has_parameters else "x[{}]"

    def total(numbers):
        terms = (f"{rng.choice('+-')} {rng.uniform(1, 9):.3f}*{name.format(n)}" for n in numbers)
        return " ".join(terms).removeprefix("+ ")

    def row(number):
        left = total(rng.sample(variables, rng.randint(2, 14)))
        return f"s.t. c{number}: {left} {rng.choice(('<=', '>= -'))} {rng.randint(10, 99)};\n"

    lines = [f"var x {{1..{len(variables)}}} >= 0;\n"]
    if has_scalars:
        lines = [f"var x{n} >= 0, <= {rng.randint(1, 99)};\n" for n in variables]
    if has_parameters:
        lines.append(f"param a {{1..{len(variables)}}} default 2;\n")
    lines += [f"minimize obj: {total(variables[:200])};\n", *map(row, range(constraints))]
    _write(folder, "".join(lines), [])
    (folder / "plan.dat").unlink()
    return folder
