"""Which files belong together: by settings and directives, by scripts, by stem, by names."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Collection, Mapping
from typing import Protocol

from ampl_lsp.project.links import Link, beside, distance, likeness, link_of, stem
from ampl_lsp.project.outline import Outline
from ampl_lsp.project.scenarios import Judge, scenarios
from ampl_lsp.project.settings import Settings
from ampl_lsp.syntax.parsers import Mode
from ampl_lsp.text.wording import closest

_MOST_RIVALS = 6


class Surroundings(Judge, Protocol):
    def settings(self, path: str) -> Settings: ...
    def root_of(self, path: str) -> str | None: ...
    def paths_read(self, link: Link) -> Collection[str]: ...


class Linker:
    """Serves for as long as the outlines stay the same. `preferred` files were named together."""

    def __init__(
        self, outlines: Mapping[str, Outline], around: Surroundings, preferred: Collection[str]
    ) -> None:
        self.outlines, self.around, self.preferred = outlines, around, preferred
        self._mentions: dict[str, list[str]] = {}  # By the last part of a file name.
        self._declaring: dict[str, list[str]] = {}
        self._by_stem: dict[str, list[str]] = {}
        self._directed: list[Link] = []
        for path, outline in sorted(outlines.items()):
            if not outline.is_ampl:
                continue
            for name in {
                os.path.basename(name.replace("\\", "/")).casefold() for _, name in outline.reads
            }:
                self._mentions.setdefault(name, []).append(path)
            self._by_stem.setdefault(stem(path), []).append(path)
            for name in outline.declared if outline.role != "data" else ():
                self._declaring.setdefault(name, []).append(path)
            if outline.partners.data or (outline.partners.models and outline.role != "data"):
                self._directed.append(self._directive(path, outline))
        self._candidates: dict[str, tuple[list[str], str]] = {}
        self._suitors: dict[str, list[str]] | None = None

    def _directive(self, path: str, outline: Outline) -> Link:
        models, data = (tuple(beside(path, name) for name in names) for names in outline.partners)
        why = f"the comment at the top of {os.path.basename(path)} names them"
        if outline.role == "data":
            return link_of(
                models or tuple(self._guesses(path)[0][:1]),
                data + (path,) * (path not in data),
                why,
            )
        if outline.role == "script":
            return Link((*link_of(models, data, why).files, (path, "model")), why)
        is_included = models and path in self.around.paths_read(link_of(models, (), why))
        return link_of(models if is_included else (*models, path), data, why)

    def _stated(self, path: str) -> list[Link]:
        listings = self.around.settings(path).instances
        links = [link_of(*listing, "the settings list them") for listing in listings]
        return [link for link in links if path in link.paths] or [
            link for link in self._directed if path in link.paths
        ]

    def links(self, path: str, following: frozenset[str] = frozenset()) -> list[Link]:
        """The instances that the file is part of; none if it is not AMPL."""
        outline = self.outlines.get(path)
        stated = self._stated(path)
        if outline is None:
            return stated
        if (
            outline.role == "data"
            and not stated
            and (outline.partners.models or self._named_model(path))
        ):
            return self._data_links(path)
        found = stated or [
            link
            for reader in self._readers(path)
            if reader not in following
            for link in self.links(reader, following | {path})
            if path in self.around.paths_read(link)
        ]
        found = [link for link in found if not self._starts_in_a_cycle(link, path, found)]
        if not outline.is_ampl or (found and outline.role != "model"):
            return list(dict.fromkeys(found))
        if outline.role == "data" and outline.needs_a_model:
            return self._data_links(path)
        if (
            outline.needs_a_model
            and not self._suitors_of(path)
            and not self._includes_a_model(path)
        ):
            return [self._script_link(path, outline)]
        guessed = self._model_links(path)
        if any(self._named_model(other) == path for other in self.preferred if other != path):
            return [
                link for link in guessed if any(each in self.preferred for each in link.paths[1:])
            ]
        has_own_data = any(
            outline.assigned & self.outlines[d].assigned for link in guessed for d in link.paths[1:]
        )
        if not found and (not guessed or has_own_data):
            found = [self._alone(path, outline)]
        return list(dict.fromkeys(found + guessed))

    def _starts_in_a_cycle(self, link: Link, path: str, others: list[Link]) -> bool:
        """Such a link is needless where another one leads into the cycle from outside."""
        first, read = link.paths[0], self.around.paths_read
        return (
            len(link.paths) == 1
            and first != path
            and bool(self.outlines[path].reads)
            and first in read(self._as_written(path))
            and any(other.paths[0] not in read(link) for other in others)
        )

    def _includes_a_model(self, script: str) -> bool:
        read = [
            self.outlines.get(path) for path in self.around.paths_read(self._as_written(script))
        ]
        return any(
            each is None or (each.role != "data" and not each.needs_a_model) for each in read
        )

    def _alone(self, path: str, outline: Outline) -> Link:
        why = (
            f"{os.path.basename(path)} reads the others"
            if outline.reads
            else "no other file belongs to it"
        )
        mode: Mode = "data" if outline.role == "data" else "model"
        alone = Link(((path, mode),), why, supplied=self._supplied(path))
        base = self._base_model(path, outline) if outline.role == "model" else None
        if base is None:
            return alone
        why = "the first declares the names that the second builds on"
        return self.around.best([alone, link_of((base, path), (), why)])

    def _base_model(self, path: str, outline: Outline) -> str | None:
        """For a file that only adds to a model, as in `ampl base.mod extra.mod`."""
        lacking = self.around.undeclared(Link(((path, "model"),), ""))
        if not lacking:
            return None
        fitting = [
            other
            for other in self._declaring.get(min(lacking), ())
            if distance(path, other) == 0
            and lacking <= (declared := self.outlines[other].declared)
            and declared.isdisjoint(outline.declared)
            # Two whole models may well share one name by chance.
            and not (
                len(lacking) == 1 and outline.has_objective and self.outlines[other].has_objective
            )
            and not self.around.undeclared(Link(((other, "model"),), ""))
        ]
        return max(fitting, key=lambda other: likeness(path, other), default=None)

    def _readers(self, path: str) -> list[str]:
        """Files that mention one of this name; only reading them shows whether it is this one."""
        readers = self._mentions.get(os.path.basename(path).casefold(), [])
        others = [reader for reader in readers if reader != path]
        return sorted(others, key=lambda reader: distance(reader, path))[:50]

    def _is_read(self, path: str) -> bool:
        return any(
            path in self.around.paths_read(self._as_written(reader))
            for reader in self._readers(path)
        )

    def _as_written(self, path: str) -> Link:
        return Link(((path, "data" if self.outlines[path].role == "data" else "model"),), "")

    def _supplied(self, model: str) -> frozenset[str]:
        """What the scripts around a model give it; they may well do so for any data."""
        scripts = [
            p for p in self._readers(model) if model in self.around.paths_read(self._as_written(p))
        ]
        scripts += [
            other
            for other in self._by_stem.get(stem(model), ())
            if self.outlines[other].role == "script"
            and self.outlines[other].needs_a_model
            and not distance(other, model)
        ]
        return frozenset().union(
            *(self.outlines[script].supplied for script in scripts if script != model)
        )

    def _declared(self, model: str) -> frozenset[str]:
        outline = self.outlines[model]
        if not outline.reads_a_model:
            return outline.declared
        read = self.around.paths_read(self._as_written(model))
        return outline.declared.union(
            *(self.outlines[path].declared for path in read if path in self.outlines)
        )

    def _named_model(self, data: str) -> str | None:
        outline = self.outlines.get(data)
        if (
            data not in self.preferred
            or not outline
            or outline.role != "data"
            or not outline.needs_a_model
        ):
            return None
        if any(reader in self.preferred for reader in self._readers(data)):
            return None
        named = [
            p for p in self.preferred if p in self.outlines and self.outlines[p].role == "model"
        ]
        shared = {model: len(self._declared(model) & outline.assigned) for model in named}
        best = max(
            named,
            key=lambda m: (stem(m) == stem(data) and shared[m] > 0, shared[m], likeness(m, data)),
            default=None,
        )
        is_a_pair = len(self.preferred) == 2
        return (
            best
            if best and (2 * shared[best] > len(outline.assigned) or (is_a_pair and shared[best]))
            else None
        )

    def _wholes(self, part: str) -> list[str]:
        """The models that include a file, or else the file itself."""
        outer = [
            reader
            for reader in self._readers(part)
            if self.outlines[reader].role != "data"
            and not reader.lower().endswith(".run")
            and all(keyword != "data" for keyword, _ in self.outlines[reader].reads)
            and not self.outlines[reader].assigned
            and part in self.around.paths_read(self._as_written(reader))
        ]
        return outer or [part]

    def _guesses(self, data: str) -> tuple[list[str], str]:
        """The models that the data may be for, the likeliest first."""
        if data not in self._candidates:
            self._candidates[data] = self._guess(data, self.outlines[data])
        return self._candidates[data]

    def _guess(self, data: str, outline: Outline) -> tuple[list[str], str]:
        if outline.partners.models:
            return [
                beside(data, outline.partners.models[0])
            ], "the comment at the top of the data names the model"
        if named := self._named_model(data):
            return [named], "they were named together"
        names = outline.assigned or outline.supplied
        root = self.around.root_of(data)

        def is_eligible(model: str) -> bool:
            return model != data and (root is None or self.around.root_of(model) in (root, None))

        twins = [
            model
            for model in self._by_stem.get(stem(data), ())
            if is_eligible(model)
            and self.outlines[model].role != "data"
            and not model.lower().endswith(".run")
        ]
        twins.sort(key=lambda model: distance(model, data))
        for model in twins[:_MOST_RIVALS]:
            shared = len(self._declared(model) & names)
            if 2 * shared > len(names) or (distance(model, data) == 0 and (shared or not names)):
                return [model], "they share a stem"
        parts = Counter(part for name in names for part in self._declaring.get(name, ()))
        nearest = sorted(
            filter(is_eligible, parts), key=lambda part: (distance(part, data), -parts[part], part)
        )
        models = dict.fromkeys(whole for part in nearest[:300] for whole in self._wholes(part))
        fit = {model: self._fit(model, names) for model in models}
        ranked = sorted(
            (model for model in models if 2 * fit[model] > len(names)),
            key=lambda m: (
                distance(m, data),
                -fit[m],
                bool(self.outlines[m].assigned & names),
                -likeness(m, data),
            ),
        )
        if not ranked:
            close = [
                m
                for m in twins[:1]
                if distance(m, data) == 0 and any(closest(n, self._declared(m)) for n in names)
            ]
            return close, "they share a stem"
        first = ranked[0]
        rivals = [
            m
            for m in ranked
            if fit[m] > fit[first]
            or (fit[m] == fit[first] and distance(m, data) == distance(first, data))
        ]
        return rivals[:_MOST_RIVALS], "the model declares the names that the data assigns"

    def _fit(self, model: str, names: frozenset[str]) -> float:
        """A name that looks misspelt counts half."""
        declared = self._declared(model)
        lacking = names - declared
        near = (
            sum(closest(name, declared) is not None for name in lacking) if len(lacking) <= 2 else 0
        )
        return len(names) - len(lacking) + near / 2

    def _model_of(self, data: str) -> str | None:
        models = self._guesses(data)[0]
        if len(models) < 2:
            return models[0] if models else None
        return self.around.best([link_of((model,), (data,), "") for model in models]).paths[0]

    def _suitors_of(self, model: str) -> list[str]:
        if self._suitors is None:
            self._suitors = {}
            for path, outline in sorted(self.outlines.items()):
                if outline.is_ampl and outline.role == "data" and outline.needs_a_model:
                    for each in self._guesses(path)[0]:
                        self._suitors.setdefault(each, []).append(path)
        return self._suitors.get(model, [])

    def _model_links(self, model: str) -> list[Link]:
        free, taken = [], []
        for data in self._suitors_of(model):
            is_directed = self.outlines[data].partners.models or self._named_model(data)
            if self._stated(data) or (not is_directed and self._is_read(data)):
                taken.append(data)
            elif self._model_of(data) == model:
                free.append(data)
        if not free:
            return []
        supplied = self._supplied(model)

        def link(data: tuple[str, ...]) -> Link:
            whys = [self._guesses(each)[1] for each in data if each in free]
            more = self.outlines[data[0]].partners.models[1:]
            models = (model, *(beside(data[0], name) for name in more))
            why = whys[0] + ("; the data files complete each other" if len(data) > 1 else "")
            return link_of(models, data, why)._replace(supplied=supplied)

        found = scenarios(free, taken, self.outlines, link, self.around, self.preferred)
        return sorted(found, key=lambda each: stem(model) not in map(stem, each.paths[1:]))

    def _data_links(self, data: str) -> list[Link]:
        model = self._model_of(data)
        links = [link for link in self._model_links(model) if data in link.paths] if model else []
        if model and not links:
            return [link_of((model,), (data,), self._guesses(data)[1])]
        return links or [Link(((data, "data"),), "no model was found for it", has_model=False)]

    def _script_link(self, script: str, outline: Outline) -> Link:
        """A script that loads no model is run after one: `ampl plan.mod plan.dat plan.run`."""
        words = outline.words - outline.declared
        counts = Counter(
            model
            for word in words
            for model in self._declaring.get(word, ())
            if self.outlines[model].role == "model" and distance(model, script) <= 1
        )
        twins = [
            path
            for path in self._by_stem.get(stem(script), ())
            if self.outlines[path].role == "model" and distance(path, script) == 0
        ]
        named = [
            path
            for path in self.preferred
            if path in self.outlines and self.outlines[path].role == "model"
        ]
        model = next(iter(named + twins), None) or max(
            sorted(counts), key=counts.__getitem__, default=None
        )
        if model is None or not self.outlines[model].declared.isdisjoint(outline.declared):
            return Link(
                ((script, "model"),), "it loads no model", bool(outline.declared) and model is None
            )
        loads_data = outline.assigned or any(keyword == "data" for keyword, _ in outline.reads)
        data = [
            path
            for path in self._suitors_of(model)
            if not loads_data and (path in self.preferred if named else stem(path) == stem(script))
        ]
        link = link_of(
            (model,), tuple(data[:1]), "the script loads no model, and uses this one's names"
        )
        return link._replace(
            files=(*link.files, (script, "model")), has_model=model in named + twins
        )
