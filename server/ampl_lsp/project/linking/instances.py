"""The links that nobody stated: a model with each of its scenarios, or with data that fits."""

from __future__ import annotations

from collections.abc import Iterable

from ampl_lsp.project.linking.fit import Model, best
from ampl_lsp.project.linking.homes import Ground, Homes
from ampl_lsp.project.linking.names import MOST_REMEMBERED, offered
from ampl_lsp.project.linking.scenarios import Scenarios
from ampl_lsp.project.linking.trust import Trust
from ampl_lsp.project.links import Link, distance, is_apart, kinship, likeness, stem, stem_words

_MOST_LENDERS = 40
_MOST_BORROWED = 12
_LEFT_OVER = frozenset({"old", "copy", "copie", "copia", "kopie", "bak", "backup", "orig", "tmp"})


class Instances:
    def __init__(self, homes: Homes) -> None:
        self.homes, self.models = homes, homes.models
        self.evidence, self.names = homes.evidence, homes.names
        self._of_model: dict[tuple[str, ...], list[Link]] = {}
        self._of_part: dict[str, list[Link]] = {}
        self._by_part: dict[tuple[tuple[str, int], ...], dict[str, list[str]]] = {}
        self._residents: dict[str, list[str]] = {}

    def of_part(self, part: str) -> list[Link]:
        """Every part is in some link: with its own data, under an add-on, or on its own."""
        if part not in self._of_part:
            self._of_part[part] = []  # Slips can make add-ons build on each other.
            add_ons = self.models.add_ons(part)
            files = (data for each in (part, *add_ons) for data in self._data_of(each))
            models = {m.parts: m for data in files for m in self.homes.of(data).models}
            found = [link for m in models.values() if part in m.parts for link in self.of_model(m)]
            found.sort(
                key=lambda link: (stem(part) not in map(stem, link.paths[1:]), len(link.files))
            )
            found += [x for each in add_ons for x in self.of_part(each) if part in x.paths]
            is_replaced = found and self._has_replaced_data(part, found)
            if (not found or is_replaced) and not self.evidence.is_placed(part):
                found = self._without_own_data(part) + found
            self._of_part[part] = list(dict.fromkeys(found))
        return self._of_part[part]

    def of_data(self, data: str) -> list[Link]:
        own = [link for model in self.homes.of(data).models for link in self.of_model(model)]
        parts = dict.fromkeys(model.parts[0] for model in self.homes.candidates(data))
        lent = [x for part in parts if self._may_take(part, data) for x in self.of_part(part)]
        return [link for link in dict.fromkeys(own + lent) if data in link.paths]

    def _may_take(self, part: str, data: str) -> bool:
        """Not if a file of its own stem gives it the same names; this only saves work."""
        names = self.names.mended(data).assigned
        twins = (each for each in self.evidence.twins(part) if not distance(each, part))
        has_own = any(names and self.names.mended(each).assigned == names for each in twins)
        return not has_own or bool(self.models.add_ons(part))

    def of_model(self, model: Model) -> list[Link]:
        """One for each scenario of the data that was written for it."""
        if model.parts not in self._of_model:
            files = dict.fromkeys(data for part in model.parts for data in self._data_of(part))
            own = [data for data in files if self.homes.of(data).has(model)]
            scenarios = Scenarios(self.homes, model).covering(own)
            self._of_model[model.parts] = list(map(self._trust(model, own).with_own, scenarios))
        return self._of_model[model.parts]

    def _data_of(self, part: str) -> list[str]:
        """The data files whose model has this part."""
        if part not in self._residents:
            family = self.models.joined(
                (*self.models.founded(part).parts, *self.models.add_ons(part))
            )
            counts = self.names.assigning(family.declared | family.needs, part)
            if (key := tuple(counts.items())) not in self._by_part:
                outlines = self.evidence.outlines
                named = (p for p, count in key if 2 * count >= len(offered(outlines[p])))
                if len(self._by_part) == MOST_REMEMBERED:
                    self._by_part.clear()
                self._by_part[key] = self._at_home(named)
            others = self._at_home((*self.evidence.twins(part), *self.evidence.told_data))
            files = *self._by_part[key].get(part, ()), *others.get(part, ())
            self._residents[part] = list(dict.fromkeys(files))
        return self._residents[part]

    def _at_home(self, files: Iterable[str]) -> dict[str, list[str]]:
        """For each part, those of the files whose model has it."""
        found: dict[str, list[str]] = {}
        for data in filter(self.evidence.is_loose_data, files):
            for part in (part for model in self.homes.of(data).models for part in model.parts):
                found.setdefault(part, []).append(data)
        return found

    def _has_replaced_data(self, part: str, links: list[Link]) -> bool:
        own = self.models.alone(part).assigned
        files = (path for link in links for path, mode in link.files if mode == "data")
        return any(own & self.names.mended(path).assigned for path in files)

    def _trust(self, model: Model, own: list[str]) -> Trust:
        return Trust(self.homes, model, own, self._data_of(model.parts[0]))

    def _without_own_data(self, part: str) -> list[Link]:
        """It borrows one scenario, or all those that are named after it."""
        model = self.models.founded(part)
        lenders = [] if self.models.alone(part).assigned else self._lenders(model)
        trust = self._trust(model, [])
        if not lenders:
            return [trust.without_data()]
        akin = kinship(lenders[0], part) if stem_words(part).isdisjoint(_LEFT_OVER) else 0
        seeds = [p for p in lenders[:_MOST_BORROWED] if akin and kinship(p, part) == akin]
        scenarios = Scenarios(self.homes, model).covering(seeds or lenders[:1])
        return [trust.with_borrowed(x, not set(lenders) <= set(x.files)) for x in scenarios]

    def _lenders(self, model: Model) -> list[str]:
        """Other models' data that gives this one most of what it requires, the likeliest first."""
        part = model.parts[-1]
        counts = self.names.assigning(model.required or model.declared, part)
        files = [path for path in counts if model.required or kinship(path, part)]
        files.sort(key=lambda p: (distance(p, part), -kinship(p, part), -counts[p]))
        files = [p for p in files if self.homes.suits(p, model) and self._may_lend(p, model)]
        del files[_MOST_LENDERS:]
        unmet = {path: len(self.homes.unmet(model, path)) for path in files}
        files = [path for path in files if unmet[path] <= len(model.required) / 4]
        return sorted(
            best(files, lambda path: -unmet[path], margin=1),
            key=lambda path: (
                distance(path, part),
                -kinship(path, part),
                not self.evidence.is_placed(path) and self.homes.of(path).ground == Ground.NAMES,
                -likeness(path, part),
                path,
            ),
        )

    def _may_lend(self, data: str, model: Model) -> bool:
        """Not if it lies beside its own model in a folder apart: that is another project."""
        if not all(is_apart(data, part) for part in model.parts):
            return True
        homes = (part for each in self.homes.of(data).models for part in each.parts)
        owners = (*homes, *filter(self.models.is_model_file, self.evidence.companions(data)))
        return all(distance(data, owner) for owner in owners)
