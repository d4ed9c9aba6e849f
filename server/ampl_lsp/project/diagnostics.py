"""The findings of several analyses as one list for each file, with the user's settings applied."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, cast

from ampl_lsp.codes import CODES, Severity
from ampl_lsp.project import directives
from ampl_lsp.project.analysis import Analysis, Span
from ampl_lsp.project.attribution import Attribution, without_floods
from ampl_lsp.project.files import File
from ampl_lsp.project.links import Link, beside
from ampl_lsp.project.settings import Settings
from ampl_lsp.rules.model.unused import unused
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.document import Document
from ampl_lsp.syntax.findings import Finding, Statement
from ampl_lsp.syntax.lexer import code_tokens
from ampl_lsp.syntax.series import Series
from ampl_lsp.text.source import Source
from ampl_lsp.text.wording import others

MOST_PER_FILE = 1000
MOST_RELATED = 8
_HEAD = 5000
_ADVICE = "name one in a first line such as '# ampl-lsp: model=plan.mod'"
_SEVERITY_ORDER = ("error", "warning", "information", "hint")


class LocatedFinding(NamedTuple):
    span: Span
    code: str
    message: str
    severity: Severity
    related: tuple[tuple[Span, str], ...] = ()
    origin: tuple[Analysis, Finding] | None = None
    links: tuple[Link, ...] = ()  # Those in which it arises.


class FileReport(NamedTuple):
    source: Source
    findings: list[LocatedFinding]


def plain(span: Span, code: str, message: str) -> LocatedFinding:
    return LocatedFinding(span, code, message, CODES[code].severity)


def reports(
    analyses: Sequence[Analysis],
    settings_of: Callable[[str], Settings],
    proven: Callable[[Analysis], Sequence[Finding]] = lambda _: (),
) -> dict[str, FileReport]:
    analyses = sorted(analyses, key=lambda analysis: analysis.link.weakness)
    found: dict[str, dict[tuple[Span, str], LocatedFinding]] = {}
    documents: dict[str, tuple[File, Document]] = {}
    for analysis in analyses:
        for document in analysis.documents:
            documents.setdefault(document.path, (analysis.files[document.path], document))
    later = ((analysis, each) for analysis in analyses for each in proven(analysis))
    for analysis, finding in (*_findings(analyses), *later):
        if span := analysis.locate(finding.place):
            located = ((analysis.locate(place), text) for place, text in finding.related)
            related = tuple((at, text) for at, text in located if at)
            severity = finding.severity or CODES[finding.code].severity
            diagnostic = LocatedFinding(
                span, finding.code, finding.message, severity, related, (analysis, finding)
            )
            own = found.setdefault(span.path, {})
            first = own.get((span, finding.code), diagnostic)
            first = own[span, finding.code] = first._replace(links=(*first.links, analysis.link))
            if first.related != related and len(first.related) < MOST_RELATED:
                # Another scenario has it too; its data becomes related information.
                own[span, finding.code] = first._replace(
                    related=tuple(dict.fromkeys(first.related + related))
                )
    unreadable = {path: why for analysis in analyses for path, why in analysis.unreadable.items()}
    result = {}
    for path, (file, document) in documents.items():
        ignores, complaints = directives.ignores(document)
        listed = [*found.get(path, {}).values(), *_about_the_file(file, unreadable)]
        listed += [
            plain(Span(path, start, end), "invalid-setting", text)
            for start, end, text in complaints
        ]
        listed = _not_ignored(listed, ignores)
        result[path] = FileReport(file.source, with_settings(listed, settings_of(path)))
    for path, source in (each for analysis in analyses for each in analysis.shelf.sources.items()):
        listed = list(found.get(path, {}).values())
        result.setdefault(path, FileReport(source, with_settings(listed, settings_of(path))))
    return result


def paths_of(analysis: Analysis) -> list[str]:
    return list(dict.fromkeys((*analysis.files, *analysis.shelf.sources)))


def attributed(found: dict[str, FileReport], analyses: Sequence[Analysis]) -> dict[str, FileReport]:
    attribution = Attribution({analysis.link: paths_of(analysis) for analysis in analyses})

    def judged(path: str) -> Iterator[LocatedFinding]:
        for each in found[path].findings:
            if verdict := attribution.verdict(path, each, each.links):
                yield each._replace(severity=verdict[0], message=verdict[1])

    return {path: report._replace(findings=list(judged(path))) for path, report in found.items()}


def with_settings(diagnostics: list[LocatedFinding], settings: Settings) -> list[LocatedFinding]:
    levels = dict(settings.severity)
    kept = [
        each._replace(severity=cast(Severity, levels[each.code])) if each.code in levels else each
        for each in diagnostics
        if levels.get(each.code) != "off"
    ]
    if len(kept) > MOST_PER_FILE:
        kept.sort(key=lambda each: (_SEVERITY_ORDER.index(each.severity), each.span))
        kept, rest = kept[:MOST_PER_FILE], kept[MOST_PER_FILE:]
        if faults := sum(each.severity != "hint" for each in rest):
            message = f"{faults:,} more findings in this file are not listed"
            kept.append(plain(rest[0].span, "analysis-limit", message))
    return sorted(kept, key=lambda each: (each.span, each.code))


def _not_ignored(
    found: list[LocatedFinding], ignores: list[directives.Ignore]
) -> list[LocatedFinding]:
    found = sorted(found, key=lambda each: each.span.start)
    starts = [each.span.start for each in found]
    ignored = {
        number
        for start, end, codes in set(ignores)
        for number in range(bisect_left(starts, start), bisect_right(starts, end))
        if not codes or found[number].code in codes
    }
    return [each for number, each in enumerate(found) if number not in ignored]


def _findings(analyses: Sequence[Analysis]) -> Iterator[tuple[Analysis, Finding]]:
    instances = [analysis.instance for analysis in analyses]
    used = [set(each.entities.values()) if each.is_open else each.used for each in instances]
    idle = [set(each.entities.values()) - own for each, own in zip(instances, used)]
    names = {entity.name for own in idle for entity in own}
    # Asking an entity for its place may have to make one, so few are asked.
    places = {e.place for own in (used if names else ()) for e in own if e.name in names}
    for analysis, own in zip(analyses, idle):
        yield from ((analysis, finding) for finding in without_floods(analysis))
        yield from ((analysis, each) for each in unused(own, places))
        if finding := _without_a_model(analysis) or _short_of_a_part(analysis):
            yield analysis, finding


def _samples(document: Document) -> Iterator[Statement]:
    """Its statements, but of a series only the first."""
    return (
        each.member(0) if isinstance(each, Series) else each for each in document.units.statements
    )


def _without_a_model(analysis: Analysis) -> Finding | None:
    if analysis.link.has_model or analysis.link.files[0][1] != "data":
        return None
    for statement in (s for document in analysis.documents[:1] for s in _samples(document)):
        if isinstance(statement.node, nodes.Data):
            message = f"no model was found for this data, so only its syntax is checked; {_ADVICE}"
            return Finding("no-model", statement.place(0, len(statement.node.keyword)), message)
    return None


def _short_of_a_part(analysis: Analysis) -> Finding | None:
    unknown = analysis.link.tolerated - analysis.instance.entities.keys()
    if not unknown or analysis.link.is_borrowed:
        return None
    for document, statement in ((d, s) for d in analysis.documents for s in _samples(d)):
        start = document.start_of[statement]
        tokens = code_tokens(document.source.part(start, start + min(statement.size, _HEAD)))
        if first := next((token for token in tokens if token.text in unknown), None):
            message = (
                f"no model was found that declares '{first.text}'{others(len(unknown) - 1)} for "
                f"this file, so such names are not checked; {_ADVICE}"
            )
            return Finding("no-model", statement.place(first.start, first.end), message)
    return None


def _about_the_file(file: File, unreadable: dict[str, str]) -> Iterator[LocatedFinding]:
    encoding = file.encoding
    if encoding.mark or encoding.is_wide or file.source.part(0, 3) == b"\xef\xbb\xbf":
        what = (
            f"is {encoding.codec[:6].upper()}"
            if encoding.is_wide
            else "starts with a byte-order mark"
        )
        message = f"this file {what}, which AMPL may not read; save it as UTF-8 without a mark"
        yield plain(
            Span(file.path, 0, min(file.source.line_span(0)[1], 80)), "file-encoding", message
        )
    for _, name, start, end in directives.named_files(file.source.text) if unreadable else ():
        if why := unreadable.get(beside(file.path, name)):
            yield plain(Span(file.path, start, end), "missing-file", f"'{name}' {why}")
