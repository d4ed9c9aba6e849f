"""Random valid MathProg models, with their data in every layout."""

from itertools import product

WORDS = ["amber", "basalt", "cobalt", "dune", "ember", "fjord", "garnet", "heath", "iris", "jade"]
ODD_MEMBERS = ["'two words'", "'it''s'", "x-1", "a.b", "'7'", "3rd"]
BOUNDS = ["", ">= 0", ">= 0, <= 100", "integer, >= 0", "> 0", "binary"]


class Generator:
    def __init__(self, rng):
        self.rng = rng
        self.model, self.data = [], []
        self.sets = {}  # The members of each, as tuples of words.
        self.numeric = []  # The name and index sets of each numeric parameter.

    def instance(self):
        rng = self.rng
        for name in "ABC":
            self._simple_set(name)
        self._pairs("P")
        self._indexed_set("G")
        for number in range(rng.randint(3, 6)):
            self._parameters(number)
        self._computed()
        rng.shuffle(self.data)
        return "\n".join(self.model) + "\n", "data;\n" + "\n".join(self.data) + "\nend;\n"

    def _simple_set(self, name):
        rng, size = self.rng, self.rng.randint(2, 5)
        if rng.random() < 0.25:
            self.sets[name] = [(str(n),) for n in range(1, size + 1)]
            self.model.append(f"param n{name} integer, > 0;\nset {name} := 1..n{name};")
            self.data.append(f"param n{name} := {size};")
            return
        words = rng.sample([f"{word}{name}" for word in WORDS] + ODD_MEMBERS, size)
        if rng.random() < 0.2:
            words = [str(year) for year in range(2030, 2030 + size)]
        self.sets[name] = [(word,) for word in words]
        self.model.append(f"set {name};")
        self.data.append(f"set {name} := {rng.choice([' ', ', ']).join(words)};")

    def _pairs(self, name):
        rng = self.rng
        rows, columns = ([word for (word,) in self.sets[each]] for each in "AB")
        pairs = [pair for pair in product(rows, columns) if rng.random() < 0.6] or [
            (rows[0], columns[0])
        ]
        self.sets[name] = pairs
        self.model.append(f"set {name} within A cross B;")
        signs = [" ".join([a, *("+" if (a, b) in pairs else "-" for b in columns)]) for a in rows]
        sliced = [" ".join([f"({a},*)", *(b for x, b in pairs if x == a)]) for a in rows]
        forms = [
            [":=", *(f"({a},{b})" for a, b in pairs)],
            [":=", *(f"{a} {b}" for a, b in pairs)],
            [":=", *sliced],
            [f": {' '.join(columns)} :=", *signs],
        ]
        self.data.append(f"set {name} " + "\n  ".join(rng.choice(forms)) + ";")

    def _indexed_set(self, name):
        self.model.append(f"set {name} {{A}} within C;\ncheck {{a in A}}: card({name}[a]) >= 0;")
        for (key,) in self.sets["A"]:
            members = [word for (word,) in self.sets["C"] if self.rng.random() < 0.6]
            self.data.append(f"set {name}[{key}] := {' '.join(members)};")

    def _value(self, bound):
        rng = self.rng
        if bound == "symbolic":
            return rng.choice(WORDS + ODD_MEMBERS)
        if bound == "binary" or "integer" in bound:
            return str(rng.randint(0, 1 if bound == "binary" else 500))
        number = rng.choice(
            [str(rng.randint(1, 99)), f"{rng.uniform(0.1, 99):.2f}", "2.5e-1", ".5"]
        )
        return f"-{number}" if not bound and rng.random() < 0.3 else number

    def _parameters(self, number):
        rng = self.rng
        over = rng.choices("ABCP", k=rng.choice([0, 1, 1, 2, 2, 2, 3]))
        keys = [sum(parts, ()) for parts in product(*(self.sets[name] for name in over))]
        arity, is_wide = len(keys[0]), bool(over) and rng.random() < 0.3
        dummies = iter("ijklmn")
        slots = [[next(dummies) for _ in self.sets[name][0]] for name in over]
        indexing = ", ".join(
            f"({','.join(s)}) in {n}" if s[1:] else f"{s[0]} in {n}" for s, n in zip(slots, over)
        )
        indexing, subscripts = (
            (f"{{{indexing}}}", f"[{','.join(d for s in slots for d in s)}]") if over else ("", "")
        )
        columns = {}
        for name in [f"p{number}", f"q{number}", f"r{number}"][
            : rng.randint(2, 3) if is_wide else 1
        ]:
            bound = rng.choice([*BOUNDS, "symbolic"])
            place = rng.choice(["", "", "model"] + ["data"] * (not is_wide)) if over else ""
            default = f" default {self._value('binary' if bound == 'symbolic' else bound)}"
            self.model.append(f"param {name} {indexing} {bound}{default * (place == 'model')};")
            self.model.append(f"check {indexing}: {name}{subscripts} = {name}{subscripts};")
            columns[name] = {
                key: self._value(bound) for key in keys if not place or rng.random() < 0.7
            }
            head = f"param {name}{default * (place == 'data')}"
            if bound != "symbolic":
                self.numeric.append((f"{name}{subscripts}", indexing))
        if is_wide:
            rows = [
                " ".join([*key, *(values.get(key, ".") for values in columns.values())])
                for key in keys
            ]
            self.data.append(
                "\n  ".join([f"param: {' '.join(columns)} :=", *rows]) + rng.choice([";", "\n;"])
            )
        else:
            layout = rng.choice(
                [self._list, self._slices, self._tables, self._tables][: 4 if arity > 1 else 1]
            )
            self.data.append(
                " ".join([head, "\n  ".join(layout(columns[name]))]) + rng.choice([";", "\n;"])
            )

    def _list(self, values):
        records = [" ".join([*key, value]) for key, value in values.items()]
        step = self.rng.choice([1, 1, 1, 3])
        lines = ["   ".join(records[at : at + step]) for at in range(0, len(records), step)]
        return [f":= {values[()]}"] if () in values else [":=", *lines]

    def _sliced(self, values, stars):
        """Each template with the values under it, by the keys that it leaves open."""
        arity = len(next(iter(values), ()))
        free = sorted(self.rng.sample(range(arity), stars)) if values else []
        slices = {}
        for key, value in values.items():
            template = ",".join("*" if n in free else word for n, word in enumerate(key))
            slices.setdefault(f"[{template}]", {})[tuple(key[n] for n in free)] = value
        return slices.items()

    def _slices(self, values):
        lines = [
            [template, *(f"{key[0]} {value}" for key, value in inner.items())]
            for template, inner in self._sliced(values, 1)
        ]
        return [":=", *(self.rng.choice(["  ", "\n    "]).join(line) for line in lines)]

    def _tables(self, values):
        lines = []
        for template, inner in self._sliced(values, 2):
            is_turned = self.rng.random() < 0.4
            cells = {key[::-1] if is_turned else key: value for key, value in inner.items()}
            rows, columns = (list(dict.fromkeys(key[n] for key in cells)) for n in (0, 1))
            width = self.rng.choice([2, 9, 9])
            start = (
                "" if template == "[*,*]" else ":= " * (not lines) + template
            ) + " (tr)" * is_turned
            for chunk in (columns[at : at + width] for at in range(0, len(columns), width)):
                lines.append(f"{start} : {' '.join(chunk)} :=")
                lines += [
                    " ".join([row, *(cells.get((row, column), ".") for column in chunk)])
                    for row in rows
                ]
                start = ""
        return lines or [":="]

    def _number(self, leaves, depth):
        rng = self.rng
        if not depth:
            return rng.choice([*leaves, str(rng.randint(1, 9)), "0.5", "card(A)"])
        a, b, c = (self._number(leaves, depth - 1) for _ in range(3))
        return rng.choice(
            [
                f"{a} + {b} * {c}",
                f"({a} - {b}) / (1 + abs({c}))",
                f"-({a}) ^ 2 + {b}",
                f"({a}) less ({b})",
                f"floor(abs({a})) mod 7 + ceil({b}) div 3",
                f"(if {a} > {b} or not {c} <= 5 then {b} else {c})",
                f"max({a}, {b}, min({c}, 4))",
                f"sqrt(abs({a})) + log(2 + abs({b})) + trunc({c})",
                f"(sum {{s{depth} in 1..4 by 2}} s{depth} * {self._number(leaves, 0)})",
            ]
        )

    def _computed(self):
        rng = self.rng
        for number, (use, indexing) in enumerate(self.numeric):
            self.model.append(f"param c{number} {indexing} := {self._number([use] * 3, 2)};")
            if indexing:
                self.model.append(
                    f"param t{number} := {rng.choice(['sum', 'min', 'max'])} {indexing} {use};"
                )
        left, right = rng.sample(["A", "B", "C", "setof {(a,b) in P} a", "(1..3)"], 2)
        self.model += [
            f"set U := ({left}) {rng.choice(['union', 'inter', 'diff', 'symdiff'])} ({right});",
            "set NEXT {a in A} := setof {(a,b) in P} b;",
            "set V := {a in A, c in G[a]: exists {(a,b) in P} b in B};",
            "param tag {a in A} symbolic := substr(a & '-' & card(NEXT[a]), 2) & length(a);",
            "param fib {n in 0..9} := if n < 2 then n else fib[n-1] + fib[n-2];",
        ]
