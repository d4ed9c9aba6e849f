"""The rows of a stack that contradict their declaration. `rules/data` puts them into words."""

from typing import NamedTuple

from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.restrictions import Demand
from ampl_lsp.model.terms import Term
from ampl_lsp.text.cells import Rows


class InvalidKeys(NamedTuple):
    rows: Rows


class RepeatedKeys(NamedTuple):
    rows: Rows
    earliest: Rows  # For each of them, the first that data gave with its key.


class BadValues(NamedTuple):
    rows: Rows
    demand: Demand


class RepeatedMembers(NamedTuple):
    """These rows, like those of `StrayMembers`, count the members of all the sets."""

    rows: Rows
    earliest: Rows


class StrayMembers(NamedTuple):
    rows: Rows
    bound: Term


Fault = InvalidKeys | RepeatedKeys | BadValues | RepeatedMembers | StrayMembers | LimitReached
