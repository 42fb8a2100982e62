"""Which of the lab's methods a file means. The project's ticks decide between those that share their readings."""

import re

from density.methods import nuclear
from labsite.records.models import Family
from labsite.records.working.registry import KINDS, Kind, kinds_of
from labsite.tables.columns import Answers
from labsite.tables.headings import plain

GAUGE_METHODS = re.compile(r"(?i)nuclear|nuke|gauge|d\W?(6938|2922)|t\W?310|att\W?11\b")


def usual_kinds(family: str, units: str) -> list[Kind]:
    """Those of a project that ticks none."""
    return [kind for kind in kinds_of(family, units) if not kind.method.opt_in]


def offered_kinds(family: str, answers: Answers) -> list[Kind]:
    return [kind for kind in kinds_of(family) if kind.key in answers.ticked] or usual_kinds(family, answers.units)


def kind_named(text: str, offered: list[Kind], *, by_key: bool = False) -> Kind | None:
    """A field method, offered or not. `by_key` is for Hardpan's own words, in which D2167 is never ND-D-2167."""
    every, said = kinds_of(Family.FIELD_TEST), plain(text)
    exact = [kind for kind in (every if by_key else offered) if said == plain(kind.key)]
    called = (kind for kind in (*offered, *every) if said in _names(kind))
    gauge = KINDS[nuclear.METHOD.key] if GAUGE_METHODS.search(text) else None
    return exact[0] if exact else next(called, gauge)


def _names(kind: Kind) -> set[str]:
    method = kind.method
    cited = [plain(each) for each in (*method.citations, method.cited_by_default) if each]
    short = [re.sub("^(nd|astm|aashto)", "", each) for each in (plain(kind.key), *cited)]
    return {plain(kind.key), plain(method.name), plain(method.name.partition(" test")[0]), *cited, *short}
