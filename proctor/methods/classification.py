"""A soil's USCS symbol and name, and its AASHTO M 145 group. It gives what its readings allow."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import CONFLICTING, IMPOSSIBLE
from labsite.worksheet.limits import limit, limit_line
from labsite.worksheet.lines import Section, Shape, flag, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet

PASSING = {"passing_4750_pct": "4.75", "passing_2000_pct": "2", "passing_425_pct": "0.425", "passing_75_pct": "0.075"}
CI_FROM = limit_line("ci_least_liquid_limit", "Alberta's CI: clay from this liquid limit", "30")
FINE_NAMES = {"CL": "lean clay", "CH": "fat clay", "ML": "silt", "MH": "elastic silt", "CL-ML": "silty clay"}
FINE_NAMES["CI"] = "clay of medium plasticity"
ORGANIC_UNDER = Exact("0.75")
"""The oven-dried liquid limit, as a share of the liquid limit."""
PEAT = {"uscs": "Pt", "uscs_name": "Peat", "aashto": "A-8"}


@dataclass(frozen=True)
class Readings:
    passing_4750_pct: Exact = BLANK
    passing_2000_pct: Exact = BLANK
    passing_425_pct: Exact = BLANK
    passing_75_pct: Exact = BLANK
    liquid_limit: Exact = BLANK
    plasticity_index: Exact = BLANK
    """0 for a soil that is not plastic."""
    cu: Exact = BLANK
    cc: Exact = BLANK
    alberta: bool = False
    ci_least_liquid_limit: Exact = BLANK
    passing_75000_pct: Exact = BLANK
    oven_dried_liquid_limit: Exact = BLANK
    peat: bool = False

    @property
    def is_organic(self) -> bool:
        return self.oven_dried_liquid_limit < ORGANIC_UNDER * self.liquid_limit


def work(soil: Readings, sheet: Sheet) -> None:
    if soil.peat:
        sheet.results |= PEAT
        return
    sheet.need(soil, "passing_75_pct")
    sheet.positive("passing_75000_pct", soil.passing_75000_pct)
    given = [(name, getattr(soil, name)) for name in ("passing_75000_pct", *PASSING) if getattr(soil, name).known]
    for (_, above), (name, below) in pairwise([("", Exact(100)), *given]):
        if below > above:
            sheet.error(IMPOSSIBLE, f"{sheet.says(name, below)}, more than passes a larger sieve.", name)
    if soil.plasticity_index > soil.liquid_limit:
        sheet.error(CONFLICTING, "The plasticity index is over the liquid limit.", "plasticity_index")
    if sheet.findings:
        return
    printed = whole = soil
    if whole.passing_75000_pct < 100:
        shares: dict[str, Any] = {name: 100 * getattr(whole, name) / whole.passing_75000_pct for name in PASSING}
        soil, printed = replace(whole, **shares), replace(whole, **{at: it.rounded(1) for at, it in shares.items()})
    (symbol, name), group = uscs(printed), aashto_group(soil)
    sheet.results |= {key: text for key, text in (("uscs", symbol), ("uscs_name", name), ("aashto", group)) if text}
    sheet.put("group_index", group_index(soil, group))
    if not (symbol and name and group):
        sheet.note("not-classified", "A full classification needs more sieves, or the limits.")


def _fines(soil: Readings) -> str:
    """Their place on the plasticity chart. A point on the A-line is clay."""
    liquid, index = soil.liquid_limit, soil.plasticity_index
    if not index.known or not (liquid.known or index < 4):
        return ""
    is_clay = index >= Exact("0.73") * (liquid - 20)
    if liquid >= 50:
        return "CH" if is_clay else "MH"
    return "ML" if index < 4 or not is_clay else "CL" if index > 7 else "CL-ML"


def uscs(soil: Readings) -> tuple[str, str]:
    fines, kind = soil.passing_75_pct, _fines(soil)
    gravel, sand = 100 - soil.passing_4750_pct, soil.passing_4750_pct - fines
    cobbles = ["cobbles"] if soil.passing_75000_pct < 100 else []
    if fines >= 50:
        symbol, name = _fine_soil(soil, kind)
        return symbol, name and _fine_name(name, 100 - fines, gravel, sand, cobbles).capitalize()
    letter, noun, other, lesser = ("G", "gravel", "sand", sand) if gravel > sand else ("S", "sand", "gravel", gravel)
    is_well = soil.cu >= (4 if letter == "G" else 6) and 1 <= soil.cc <= 3
    is_silt = kind in ("ML", "MH")
    with_other = [other] * (lesser >= 15) + ["organic fines"] * (soil.is_organic and fines > 12) + cobbles
    if not gravel.known or (fines >= 5 and not kind) or (fines <= 12 and not (soil.cu.known and soil.cc.known)):
        return "", ""
    if fines > 12:
        letters, word = ("M", "Silty") if is_silt else ("CM", "Silty, clayey") if kind == "CL-ML" else ("C", "Clayey")
        return "-".join(letter + each for each in letters), _with(f"{word} {noun}", with_other)
    symbol, name = (f"{letter}W", f"Well-graded {noun}") if is_well else (f"{letter}P", f"Poorly graded {noun}")
    if fines < 5:
        return symbol, _with(name, with_other)
    word = "silt" if is_silt else "silty clay" if kind == "CL-ML" else "clay"
    return f"{symbol}-{letter}{'M' if is_silt else 'C'}", _with(name, [word, *with_other])


def _with(name: str, others: list[str]) -> str:
    return f"{name} with {' and '.join(filter(None, (', '.join(others[:-1]), others[-1])))}" if others else name


def _fine_soil(soil: Readings, kind: str) -> tuple[str, str]:
    """Gives the symbol and the bare name of a fine soil whose place on the chart is `kind`."""
    if kind and soil.is_organic:
        return "OH" if soil.liquid_limit >= 50 else "OL", "organic clay" if kind[0] == "C" else "organic silt"
    if soil.alberta and kind == "CL" and soil.liquid_limit >= limit(soil, CI_FROM):
        kind = "CI"
    return kind, FINE_NAMES.get(kind, "")


def _fine_name(name: str, coarse: Exact, gravel: Exact, sand: Exact, cobbles: list[str]) -> str:
    if coarse < 15:
        return _with(name, cobbles)
    if not gravel.known:
        return ""
    more, word, other, lesser = (
        ("gravel", "gravelly", "sand", sand) if gravel > sand else ("sand", "sandy", "gravel", gravel)
    )
    return _with(name, [more, *cobbles]) if coarse < 30 else _with(f"{word} {name}", [other] * (lesser >= 15) + cobbles)


def aashto_group(soil: Readings) -> str:
    """The first that fits, on whole percents."""
    no_10, no_40, fines = (getattr(soil, name).rounded(0) for name in list(PASSING)[1:])
    liquid, index = soil.liquid_limit.rounded(0), soil.plasticity_index.rounded(0)
    if not index.known:
        return ""
    if fines <= 25 and index <= 6:
        if not no_40.known or (no_40 <= 30 and fines <= 15 and not no_10.known):
            return ""
        if no_40 <= 50:
            return "A-1-a" if no_10 <= 50 and no_40 <= 30 and fines <= 15 else "A-1-b"
        if fines <= 10 and index == 0:
            return "A-3"
    if not (liquid.known or index == 0):
        return ""
    number = 4 + (liquid > 40) + 2 * (index > 10)
    if fines <= 35:
        return f"A-2-{number}"
    return f"A-{number}" if number < 7 else "A-7-5" if index <= liquid - 30 else "A-7-6"


def group_index(soil: Readings, group: str) -> Exact:
    if not group:
        return BLANK
    fines, liquid, index = (each.rounded(0) for each in (soil.passing_75_pct, soil.liquid_limit, soil.plasticity_index))
    first, second = (fines - 35) * (Exact("0.2") + (liquid - 40) / 200), (fines - 15) * (index - 10) / 100
    found = first + second if fines > 35 else second if group in ("A-2-6", "A-2-7") else BLANK
    # A soil with no liquid limit has an index of 0.
    return found if found > 0 else Exact(0)


METHOD = Method(
    key="classification",
    name="Classification",
    title="Soil classification, USCS and AASHTO M 145",
    readings=Readings,
    work=work,
    sections=(
        Section(
            "Index tests",
            (
                typed("", "passing_75000_pct", "Passing 75 mm", optional=True),
                *(typed("", name, f"Passing {size} mm") for name, size in PASSING.items()),
                typed("", "liquid_limit", "Liquid limit", 0),
                typed("", "plasticity_index", "Plasticity index", 0),
                typed("", "oven_dried_liquid_limit", "Liquid limit after oven drying", 0, optional=True),
                flag("peat", "It is peat"),
                typed("", "cu", "Uniformity"),
                typed("", "cc", "Curvature", 2),
                flag("alberta", "By Alberta's chart"),
                CI_FROM,
            ),
        ),
        Section(
            "Result",
            (
                worked("", "uscs", "USCS symbol", shape=Shape.TEXT),
                worked("", "uscs_name", "USCS name", shape=Shape.TEXT),
                worked("", "aashto", "AASHTO group", shape=Shape.TEXT),
                worked("", "group_index", "Group index", 0),
            ),
        ),
    ),
)
