"""A sample's limits, moistures and gravities, from a spreadsheet's trials or from its reported figures."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from density.exchange.parsing.sample_tables import headings as names
from density.exchange.parsing.sample_tables.headings import MOISTURE, words_of
from density.exchange.parsing.sample_tables.specimens import Cells, Specimen
from density.exchange.parsing.sheets import ParsedSheet, Stated
from labsite.tables.columns import Cell
from labsite.tables.problems import RowError
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import INCOMPLETE, Level
from labsite.worksheet.lines import Line
from labsite.worksheet.numbers import plain_text
from proctor.methods import atterberg, moisture, rock_gravity, specific_gravity
from proctor.methods.atterberg import LIQUID, PLASTIC

NATURAL = "natural"
NON_PLASTIC = re.compile(r"(?i)n[ ./-]?[pv]\.?|non[ -]?(plastic|viscous)|no value")
TRIAL_WORDS = {LIQUID: {"liquid", "ll", "wl"}, PLASTIC: {"plastic", "pl", "wp"}}
GRAVITIES = {
    specific_gravity.METHOD.key: ("specific_gravity",),
    rock_gravity.METHOD.key: ("bulk_specific_gravity", "absorption_pct"),
}


def other_tests(specimen: Specimen) -> list[ParsedSheet]:
    """Gives all its tests but the sieve analysis."""
    trials = _trials_by_kind(specimen)
    sheets = [*_limits(specimen, trials), *_moistures(specimen, trials[NATURAL])]
    for kind, lines in GRAVITIES.items():
        cells = [specimen.cells[name] for name in lines if name in specimen.cells]
        if entry := {f"reported_{cell.name}": plain_text(specimen.number(cell)) for cell in cells}:
            sheets.append(specimen.sheet(kind, entry))
    return sheets


def _kind_named(texts: Sequence[str]) -> str:
    """Gives the one kind of trial that a label or a table's captions name. It is empty if they leave that open."""
    said = [words_of(re.sub(r"\d", " ", text))[0] for text in texts]
    if any(words & {"natural", "nat"} for words in said):
        return NATURAL
    named = [[kind for kind, own in TRIAL_WORDS.items() if words & own] for words in said]
    if len(kinds := {each[0] for each in named if len(each) == 1}) == 1:
        return kinds.pop()
    return "" if any(named) or any(words & {"atterberg", "limit"} for words in said) else NATURAL


def _trials_by_kind(specimen: Specimen) -> dict[str, list[Cells]]:
    """A trial's kind is that of its label or the one above it, else liquid if it has blows, else its caption's."""
    trials: dict[str, list[Cells]] = {LIQUID: [], PLASTIC: [], NATURAL: []}
    labelled, captions_above, first_table = "", None, dict[str, list[str]]()
    for cells, captions in specimen.trials:
        labelled, captions_above = labelled if captions is captions_above else "", captions
        if "limit" in cells and re.search(r"[^\W\d]{2}", label := str(cells["limit"].value)):
            is_moisture = names.name_of(label) == MOISTURE
            labelled = _kind_named([label] if is_moisture else [label, "Limits"])
        if any(NON_PLASTIC.fullmatch(str(cell.value)) for name, cell in cells.items() if name != "pan_number"):
            specimen.take([Cell("plasticity_index", "NP", "", specimen.place, "")])
        elif readings := [cell for name, cell in cells.items() if name not in ("limit", "pan_number", "pan_g")]:
            kind = LIQUID if "blows" in cells and labelled != PLASTIC else labelled or _kind_named(captions)
            if not kind:
                words = "which test is this trial of? Write Liquid, Plastic or Natural in a column headed Limit."
                raise RowError(words, readings[0].place)
            if first_table.setdefault(kind, captions) is not captions:
                raise RowError(
                    "a table above has these trials of this sample. Is each sample named?", readings[0].place
                )
            trials[kind].append(cells)
    return trials


def _stated(specimen: Specimen, cell: Cell, line: Line, row: int = 0) -> Stated:
    value = specimen.number(cell)
    half_step = Decimal(1).scaleb(-len(plain_text(value).partition(".")[2])) / 2
    # A lab may round each trial before it draws its line or takes its mean.
    return Stated(line, Exact(value), Exact(half_step) + Exact("0.5" if line.places == 0 else 0), cell.place, row)


def _weights(specimen: Specimen, cells: Cells) -> dict[str, str]:
    """Gives nothing for a trial that has only its moisture. With no tin's mass, the file's moisture must confirm 0."""
    entry = {name: plain_text(specimen.grams(cells[name])) for name in names.WEIGHTS if name in cells}
    if not entry.keys() - {"pan_g"}:
        return {}
    if "pan_g" not in entry and MOISTURE not in cells:
        words = (
            "this has no mass of its tin. Add a column headed “Tin (g)”, with 0 if these masses are the soil's alone."
        )
        raise RowError(words, cells[next(iter(entry))].place)
    return {"pan_g": "0"} | entry | {name: specimen.table.text(cells[name]) for name in cells.keys() & {"pan_number"}}


def _moistures(specimen: Specimen, trials: Sequence[Cells]) -> Iterator[ParsedSheet]:
    for cells in trials or [specimen.cells]:
        if trials and (weights := _weights(specimen, cells)):
            sheet = specimen.sheet(moisture.METHOD.key, weights)
            sheet.stated = [_stated(specimen, cells[MOISTURE], moisture.RESULT)] if MOISTURE in cells else []
            yield sheet
        elif MOISTURE in cells:
            reported = plain_text(specimen.number(cells[MOISTURE]))
            yield specimen.sheet(moisture.METHOD.key, {f"reported_{MOISTURE}": reported})


def _limits(specimen: Specimen, trials: dict[str, list[Cells]]) -> Iterator[ParsedSheet]:
    lines, number = atterberg.METHOD.lines, 0
    entry: dict[str, str] = {}
    stated: list[Stated] = []
    remarks: list[str] = []
    for kind in (LIQUID, PLASTIC):
        if trials[kind] and not any(_weights(specimen, cells) for cells in trials[kind]):
            entry[f"reported_{kind}_limit"] = _limit_of_moistures(specimen, kind, trials[kind], remarks)
            continue
        for cells in trials[kind]:
            number += 1
            typed = {"limit": kind} | _figures(specimen, cells, "blows") | _weights(specimen, cells)
            entry |= {f"trials-{number}-{name}": text for name, text in typed.items()}
            stated += [_stated(specimen, cells[MOISTURE], lines[MOISTURE], number)] if MOISTURE in cells else []
    for name in (name for name in (*names.LIMITS, "oven_dried_liquid_limit") if name in specimen.cells):
        if NON_PLASTIC.fullmatch(str((cell := specimen.cells[name]).value)):
            entry["non_plastic"] = "yes"
        elif trials.get(name.removesuffix("_limit")):
            stated.append(_stated(specimen, cell, lines[name]))
        else:
            entry[f"reported_{name}" if name in names.LIMITS else name] = plain_text(specimen.number(cell))
    if entry == {"reported_plasticity_index": "0"}:
        specimen.found.note("An index of 0 beside no limits may be an empty formula, and is not read. Write NP for it.")
    elif entry:
        sheet = specimen.sheet(atterberg.METHOD.key, entry, *remarks)
        sheet.stated = stated
        yield sheet


def _figures(specimen: Specimen, cells: Cells, *wanted: str) -> dict[str, str]:
    return {name: plain_text(specimen.number(cells[name])) for name in wanted if name in cells}


def _limit_of_moistures(specimen: Specimen, kind: str, trials: Sequence[Cells], remarks: list[str]) -> str:
    """A sheet keeps a trial only by its weights, so these give a reported limit, and go into the remarks."""
    readings = [{"limit": kind} | _figures(specimen, cells, "blows", MOISTURE) for cells in trials]
    worked = atterberg.METHOD.calculate({"trials": readings})
    if errors := [each.message for each in worked.findings if each.level == Level.ERROR]:
        raise RowError(f"the {kind} limit cannot be calculated. {errors[0]}", next(iter(trials[0].values())).place)
    said = (f"{each[MOISTURE]} %" + (f" at {each['blows']} blows" if "blows" in each else "") for each in readings)
    remarks.append(f"The {kind} limit is calculated from the file's trials: {', '.join(said)}.")
    specimen.found.note("Trials with no weights give a reported limit, and are listed in its remarks.")
    for finding in (each for each in worked.findings if each.code not in (INCOMPLETE, "limit-not-found")):
        remarks.append(finding.message)
        specimen.found.note(f"{specimen.place}: {finding.message}")
    return worked.results[f"{kind}_limit"]
