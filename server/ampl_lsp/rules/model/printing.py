"""The arguments of `display`, `print` and `printf`."""

from collections.abc import Iterator

from ampl_lsp.model.scope import Bound, Scope
from ampl_lsp.model.spelling import written
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Finding, replacement
from ampl_lsp.text.patterns import deferred
from ampl_lsp.text.wording import counted

_DISPLAYS = ("display", "_display", "csvdisplay")
_CONVERSION = deferred(r"%%|%[-+ #0]*(\*|\d*)(?:\.(\*|\d*))?[diuoxXcsqQfeEgG]")


def check(bound: Bound, scope: Scope) -> Iterator[Finding]:
    for keyword, item, _, _ in bound.orders:
        term = item.term
        if keyword in ("print", "printf") and term.is_set:
            message = f"{term.text} is a set, which {keyword} does not take; "
            if keyword == "print" and term.dim == 1:
                bound.is_reusable = False
                taken = {dummy.name for domain in bound.domains for dummy in domain.dummies}
                name = scope.unused_name("item") + "_" * ("item" in taken)
                meant = f"{{{name} in {written(term.place)}}} {name}"
                fixes = replacement(term.place, meant)
                yield Finding("wrong-kind", term.place, f"{message}write {meant}", fixes=fixes)
            else:
                message += f"use 'display', or put {{... in {term.text}}}: before the arguments"
                yield Finding("wrong-kind", term.place, message)
    for node in nodes.flattened(bound.statement.node):
        if isinstance(node, nodes.Command) and node.keyword == "printf":
            yield from _format(node, bound)
        elif isinstance(node, nodes.Command) and node.keyword in _DISPLAYS:
            yield from _nesting(node, bound)


def _iterated(node: nodes.Expr) -> list[nodes.Iteration]:
    if isinstance(node, nodes.Operation) and node.operator == ",":
        return [found for part in node.operands for found in _iterated(part)]
    return [node] if isinstance(node, nodes.Iteration) and not node.operator else []


def _nesting(node: nodes.Command, bound: Bound) -> Iterator[Finding]:
    for outer in (each for argument in node.arguments for each in _iterated(argument)):
        # Indexing that comes first may be that of the whole command, with its colon left out.
        is_leading = outer is node.arguments[0] and isinstance(outer.body, nodes.Iteration)
        for inner in () if is_leading else _iterated(outer.body):
            message = (
                f"{node.keyword} takes no indexing inside another; join the two, or end the "
                "outer one with ':'"
            )
            yield Finding("syntax-error", bound.statement.place(*inner.indexing[:2]), message)


def _format(node: nodes.Command, bound: Bound) -> Iterator[Finding]:
    if not node.arguments:
        place = bound.statement.place(node.start, node.start + len("printf"))
        yield Finding("argument-count", place, "printf needs a format; 'print;' ends a line")
        return
    form, *values = node.arguments
    is_listed = not any(isinstance(each, nodes.Operation) or _iterated(each) for each in values)
    if isinstance(form, nodes.Literal) and isinstance(form.value, str) and is_listed:
        found = (each[0] for each in _CONVERSION.finditer(form.value) if each[0] != "%%")
        needed = sum(1 + conversion.count("*") for conversion in found)
        place = bound.statement.place(form.start, form.end)
        if values and "%" not in form.value:
            message = "this format has no place for a value; write %s or %g where it should stand"
            yield Finding("argument-count", place, message, severity="warning")
        elif needed > len(values):
            message = f"this format takes {counted(needed, 'value')}, but has {len(values)}"
            if not values:
                message += "; a percent sign is written %%"
            yield Finding("argument-count", place, message, severity="warning")
