"""The links and analyses of some folders and open buffers. One thread at a time may use it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ampl_lsp.program import interpreter
from ampl_lsp.program.memo import Memo
from ampl_lsp.project import diagnostics
from ampl_lsp.project.analysis import Analysis
from ampl_lsp.project.catalogue import Catalogue
from ampl_lsp.project.diagnostics import FileReport
from ampl_lsp.project.files import File
from ampl_lsp.project.links import Link
from ampl_lsp.project.presolving import Presolver
from ampl_lsp.project.scripts import Reader
from ampl_lsp.project.tables import TableShelf
from ampl_lsp.text.source import Source

if TYPE_CHECKING:
    from ampl_lsp.project.linking.linker import Linker


class Snapshot(NamedTuple):
    analyses: dict[str, list[Analysis]]  # For each file that was asked about.
    reports: dict[str, FileReport]  # For those files and all that are linked with them.
    shown: tuple[Analysis, ...] = ()  # Those that the reports come from.


class Workspace(Catalogue):
    def __init__(self, roots: Iterable[str] = (), preferred: Collection[str] = ()) -> None:
        super().__init__(roots, preferred)
        self.trusts_defaults = False
        self._linker: Linker | None = None
        self._memos: dict[tuple[object, ...], Memo] = {}
        self._analyses: dict[Link, Analysis] = {}
        self._presolver = Presolver()
        self._turn = "", Memo()
        # What the current round has read and used.
        self._readers: dict[tuple[object, ...], Reader] = {}
        self._used: set[Link] = set()
        self._consulted: set[str] = set()  # By linking.

    def configure(self, roots: Iterable[str], from_editor: Mapping[str, Mapping[str, Any]]) -> bool:
        if changed := super().configure(roots, from_editor):
            self._analyses = {}
        return changed

    def is_outdated(self, snapshot: Snapshot) -> bool:
        """Whether a file that it read, or failed to read, has changed on the disk."""
        self._readers = {}
        analyses = {analysis for found in snapshot.analyses.values() for analysis in found}
        return any(not self._is_current(each, self._reader(each.link)) for each in analyses)

    def _reader(self, link: Link) -> Reader:
        if (key := link.reading) not in self._readers:
            first = link.paths[0]
            self._readers[key] = Reader(
                link, self.file, self.root_of(first), self.settings(first).dialect
            )
        return self._readers[key]

    def paths_read(self, link: Link) -> tuple[str, ...]:
        first = link.paths[0]
        return tuple(Reader(link, self._skimmed, self.root_of(first), "ampl").files)

    def _skimmed(self, path: str) -> File:
        """Without its text if that leads to no other file, so that linking need not parse it."""
        path = self.real_name(path)
        if path in self.buffers:
            outline = self.buffers[path].outline
        else:
            outline = self._outlines[path][1] if path in self._outlines else self.file(path).outline
        if outline.reads or outline.role == "script" or not outline.is_ampl:
            self._consulted.add(path)
            return self.file(path)
        return File(path, Source(b""))

    def _is_current(self, analysis: Analysis, reader: Reader) -> bool:
        is_same = analysis.files == reader.files and analysis.unreadable == reader.unreadable
        return is_same and analysis.shelf.is_current(self.buffers)

    def analyse(self, link: Link, memo: Memo | None = None) -> Analysis:
        key, reader = link._replace(why=""), self._reader(link)
        self._used.add(key)
        known = self._analyses.get(key)
        if known and self._is_current(known, reader):
            return known if known.link == link else known.with_link(link)
        # Typing may change how far a link is trusted, which must not cost its results.
        memo = memo or self._memos.setdefault(link.reading, Memo())
        shelf = TableShelf(reader.sites, self.buffers, self.settings(link.paths[0]).encoding, memo)
        instance = interpreter.run(
            reader.program,
            memo,
            reader.dialect,
            shelf=shelf,
            has_model=link.has_model,
            supplied=link.supplied,
            trusts_defaults=self.trusts_defaults,
            is_guess=link.is_guess,
            tolerated=link.tolerated,
        )
        analysis = self._analyses[key] = Analysis(link, reader, instance, shelf)
        return analysis

    @property
    def linker(self) -> Linker:
        linker = self._linker
        if linker is None or self._has_changed or (self._may_differ and not self._holds(linker)):
            from ampl_lsp.project.linking.linker import Linker  # One named instance needs none.

            self._linker = None  # In case that making another is cancelled.
            linker = self._linker = Linker(self.outlines, self, self.preferred)
        self._has_changed = self._may_differ = False
        return linker

    def _holds(self, linker: Linker) -> bool:
        is_same = all(linker.outlines.get(p) == file.outline for p, file in self.buffers.items())
        return is_same and linker.evidence.is_current()

    def links(self, path: str) -> list[Link]:
        path, linker = self.real_name(path), self.linker
        return linker.links(path) or [
            link
            for link in dict.fromkeys(
                each
                for reader in linker.evidence.table_readers(path)
                for each in linker.links(reader)
            )
            if path in (shelf := self.analyse(link).shelf).sources or path in shelf.targets.values()
        ]

    def snapshot(
        self, paths: Iterable[str], chosen: Mapping[str, tuple[str, ...]] | None = None
    ) -> Snapshot:
        """`chosen` narrows a file to its link with those paths."""
        self._readers, self._used, self._consulted = {}, set(), set()
        links = {path: self.links(path) for path in paths}
        return self._snapshot(links, chosen or {})

    def analyses_around(self, path: str) -> list[Analysis]:
        """Those of the file, then those of every file in them, and so on."""
        self._readers = {}
        found: dict[Link, Analysis] = {}
        paths = [path]
        for each in paths:
            for link in self.links(each):
                found[link] = self.analyse(link)
                paths += [other for other in found[link].files if other not in paths]
        return list(found.values())

    def snapshot_of(self, *links: Link, presolves: bool = False) -> Snapshot:
        """Its findings do not yet say with which partners they arise."""
        self._readers, self._used, self._consulted = {}, set(), set()
        made = tuple(self.analyse(link, self._memo_in_turn(link)) for link in links)
        analyses: dict[str, list[Analysis]] = {}
        for analysis in made:
            analyses.setdefault(analysis.link.paths[0], []).append(analysis)
        self._presolve(made if presolves else ())
        self.forget_unused()
        return Snapshot(analyses, self._reports(made), made)

    def _memo_in_turn(self, link: Link) -> Memo:
        """The next link of the same model reuses the last one's results, as after an edit."""
        if self._turn[0] != link.paths[0]:
            self._turn = link.paths[0], Memo()
        return self._turn[1]

    def presolved(self, snapshot: Snapshot) -> Snapshot | None:
        """With what presolve proves of its instances, or None if that changes nothing."""
        if not self._presolve(snapshot.shown):
            return None
        return snapshot._replace(reports=self._attributed_reports(snapshot.shown))

    def _presolve(self, analyses: Sequence[Analysis]) -> bool:
        def is_sure(analysis: Analysis) -> bool:
            link, solvable = analysis.link, analysis.instance.first_solve
            is_doubted = all(link.doubts(path) for path, mode in link.files if mode == "model")
            return bool(solvable.generated) and not solvable.is_partial and not is_doubted

        return self._presolver.run(filter(is_sure, analyses))

    def _reports(self, analyses: Sequence[Analysis]) -> dict[str, FileReport]:
        found = diagnostics.reports(analyses, self.settings, self._presolver.findings)
        return found | self.configuration.reports

    def _attributed_reports(self, analyses: Sequence[Analysis]) -> dict[str, FileReport]:
        return diagnostics.attributed(self._reports(analyses), analyses)

    def _snapshot(
        self, links: Mapping[str, list[Link]], chosen: Mapping[str, tuple[str, ...]]
    ) -> Snapshot:
        made = {
            link: self.analyse(link)
            for link in dict.fromkeys(x for each in links.values() for x in each)
        }
        analyses, shown = {}, {}
        for path, own in links.items():
            picked = [link for link in own if link.paths == chosen.get(path)]
            analyses[path] = [made[link] for link in dict.fromkeys(picked + own)]
            shown.update({link: made[link] for link in picked or own})
        self.forget_unused()
        visible = tuple(shown.values())
        return Snapshot(analyses, self._attributed_reports(visible), visible)

    def bare(self) -> Workspace:
        """One with the same settings and names and nothing else, so that it can be pickled."""
        other = Workspace(self.roots)
        other.configuration, other._aliases = self.configuration, self._aliases
        return other

    def forget_analyses(self) -> None:
        self._memos, self._analyses = {}, {}

    def forget_unused(self) -> None:
        readings = {link.reading for link in self._used}
        self._memos = {key: memo for key, memo in self._memos.items() if key in readings}
        self._analyses = {link: each for link, each in self._analyses.items() if link in self._used}
        read = {path for reader in self._readers.values() for path in reader.files}
        read |= self._consulted
        self._disk = {path: entry for path, entry in self._disk.items() if path in read}
        self._readers = {}
