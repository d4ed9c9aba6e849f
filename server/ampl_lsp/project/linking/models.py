"""Putting models together from a base and its add-ons."""

from __future__ import annotations

from ampl_lsp.project.linking.evidence import Evidence
from ampl_lsp.project.linking.fit import Model, fit_of_add_on
from ampl_lsp.project.linking.names import Names
from ampl_lsp.project.links import distance, kinship, likeness

_MOST_CANDIDATES = 40
_MOST_PARTS = 40


class Models:
    """A *part* is a model file that no other model file includes."""

    def __init__(self, evidence: Evidence, names: Names) -> None:
        self.evidence, self.names = evidence, names
        self._alone: dict[str, Model] = {}
        self._founded: dict[str, Model] = {}
        self._add_ons: dict[str, list[str]] = {}

    def is_model_file(self, path: str) -> bool:
        outline = self.evidence.outlines.get(path)
        if outline is None or outline.role == "data" or outline.is_host:
            return False
        if outline.role == "model":
            return True
        if path.lower().endswith(".run"):
            return outline.has_variables and not outline.reads
        return bool(outline.reads) and all(keyword != "data" for keyword, _ in outline.reads)

    def parts_with(self, path: str) -> list[str]:
        """The parts that include a file, or else the file itself if it is one."""
        readers = self.evidence.readers
        outer = [
            each
            for each in readers(path)
            if self.is_model_file(each) and not self.alone(each).assigned
        ]
        tops = [each for each in outer if not set(readers(each)) & set(outer)]
        return tops or [path] * self.is_model_file(path)

    def alone(self, part: str) -> Model:
        if part not in self._alone:
            read = [p for p in self.evidence.read_by(part) if p in self.evidence.outlines]
            self._alone[part] = Model.of(part, [self.names.mended(path) for path in read])
        return self._alone[part]

    def joined(self, parts: tuple[str, ...]) -> Model:
        model = Model()
        for part in parts:
            model = model.then(self.alone(part))
        return model

    def declaring(self, names: frozenset[str], near: str) -> list[str]:
        """The parts with most of the names, also those that lost the declarations."""
        counts = self.names.declaring(names, near)
        counts.update(self.names.needing(names, near))
        files = sorted(counts, key=lambda p: (-counts[p], distance(p, near), -kinship(p, near)))
        parts = (part for path in files[:_MOST_CANDIDATES] for part in self.parts_with(path))
        return [part for part in dict.fromkeys(parts) if part != near]

    def founded(self, part: str) -> Model:
        """The part, after those that declare what it needs."""
        if part not in self._founded:
            named = self.evidence.named_in(part)[0]
            model = self.joined((*named, part)) if named else self._on(Model(), part, (part,))
            needs = self.alone(part).needs
            is_founded = named or len(needs & model.needs) <= len(needs) / 2
            self._founded[part] = model if is_founded else self.alone(part)
        return self._founded[part]

    def _on(self, model: Model, part: str, waiting: tuple[str, ...]) -> Model:
        """Adds the part to the model, after whatever else it needs. `waiting` parts come later."""
        while len(model.parts) + len(waiting) < _MOST_PARTS:
            base = self._base(model, part, waiting)
            if base is None:
                break
            model = self._on(model, base, (base, *waiting))
        return model.then(self.alone(part)) if model.parts else self.alone(part)

    def _base(self, model: Model, part: str, waiting: tuple[str, ...]) -> str | None:
        lacking = self.alone(part).needs - model.declared
        if not lacking:
            return None
        rest = self.joined(waiting)._replace(needs=lacking)
        fits = {
            other: fit
            for other in self.declaring(lacking, part)
            if other not in (*model.parts, *waiting)
            and model.declared.isdisjoint(self.alone(other).declared)
            and (fit := fit_of_add_on(rest, self.alone(other)))
        }
        known = self.evidence.companions(part) if len(fits) > 1 else set()
        return max(
            fits,
            key=lambda other: (
                other in known,
                fits[other].shared - fits[other].conflicts,
                -distance(other, part),
                kinship(other, part),
                self.evidence.is_placed(other),
                -len(other),
                likeness(other, part),
            ),
            default=None,
        )

    def _users(self, model: Model) -> list[str]:
        """The parts that need some of its names, the nearest first."""
        near = model.parts[-1]
        files = sorted(self.names.needing(model.declared, near), key=lambda p: distance(p, near))
        parts = dict.fromkeys(part for path in files for part in self.parts_with(path))
        return [part for part in parts if part not in model.parts]

    def add_ons(self, base: str) -> list[str]:
        """The parts that build on this one, also by way of others."""
        if base not in self._add_ons:
            found = [base]
            for each in found:
                parts = self._users(self.alone(each))
                found += [p for p in parts if p not in found and base in self.founded(p).parts]
            self._add_ons[base] = found[1:]
        return self._add_ons[base]

    def extended(self, model: Model, names: frozenset[str]) -> Model:
        """With the add-ons that declare these names."""
        users = self._users(model) if names else []
        for part in sorted(users, key=lambda part: -len(names & self.alone(part).declared)):
            own = self.alone(part)
            if (names - model.declared) & own.declared and fit_of_add_on(own, model):
                model = self._on(model, part, (part,))
        return model

    def completed(self, model: Model) -> Model:
        """A model with no objective goes on in its add-ons, unless they are alternatives."""
        if model.has_objective:
            return model
        rest = dict.fromkeys(each for part in model.parts for each in self.add_ons(part))
        whole = model
        for part in (each for other in rest for each in self.founded(other).parts):
            own = self.alone(part)
            if part in whole.parts:
                continue
            is_rival = whole.declared & own.declared or (whole.has_objective and own.has_objective)
            if is_rival or own.required or self.evidence.is_placed(part):
                return model
            whole = whole.then(own)
        return whole
