"""A sample's limits, moistures and gravities, from a spreadsheet's trials or from its reported figures."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from density.exchange.parsing.sample_tables import headings as names
from density.exchange.parsing.sample_tables.blocks import Block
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
NOT_FOUND = re.compile(r"(?i)n[ ./-]?[pv]\.?|non[ -]?(plastic|viscous)|no value")
TRIAL_WORDS = {
    LIQUID: {"liquid", "ll", "wl", "l"},
    PLASTIC: {"plastic", "pl", "wp", "p"},
    NATURAL: {"natural", "moisture", "water", "w"},
}
GRAVITIES = {
    specific_gravity.METHOD.key: ("specific_gravity",),
    rock_gravity.METHOD.key: ("bulk_specific_gravity", "absorption_pct"),
}


def _trial_named(text: str) -> str:
    words = words_of(re.sub(r"\d", " ", text))[0]
    found = [kind for kind, own in TRIAL_WORDS.items() if words & own]
    return found[0] if len(found) == 1 or (len(found) == 2 and found[1] == NATURAL) else ""


def _trial_of_title(block: Block) -> str:
    said = {_trial_named(text) for text in block.words if len(text) > 1} - {""}
    return next(iter(said - {NATURAL} or said)) if len(said - {NATURAL}) < 2 and said else ""


def sorted_trials(specimen: Specimen) -> list[tuple[str, Cells]]:
    """Gives each trial that has readings, with whether it is of a limit or of the natural moisture."""
    trials, titled, above = [], _trial_of_title(specimen.block), ""
    has_blows = "blows" in specimen.table.names
    for cells in specimen.trials:
        if "limit" in cells:
            above = _trial_named(str(cells["limit"].value))
        if not cells.keys() - {"limit", "pan_number", "pan_g"}:
            continue
        kind, place = above or (LIQUID if "blows" in cells else titled), next(iter(cells.values())).place
        if not (above or titled) and "blows" in cells and len(specimen.trials) == 1 and "depth" in specimen.cells:
            words = "are these blows a liquid limit's or a sampler's? Add a Limit column, or map this one as not read."
            raise RowError(words, cells["blows"].place)
        if has_blows and "blows" not in cells and not above and kind != NATURAL:
            kind = PLASTIC
            specimen.found.note("A trial with no blows is read as one of the plastic limit.")
        if not kind and any(words_of(text)[0] & {"atterberg", "limit"} for text in specimen.block.words):
            raise RowError("is this a liquid or a plastic limit trial? Add a column headed Limit.", place)
        trials.append((kind or NATURAL, cells))
    return trials


def _percent(specimen: Specimen, cell: Cell) -> Decimal:
    """A moisture or a limit is a fraction if every one in its column is."""
    number, table = specimen.number(cell), specimen.table
    column = [row.cells[cell.name] for row in table.rows if cell.name in row.cells] or [cell]
    figures = [each for each in column if re.search("[1-9]", str(each.value))]
    if cell.name in names.LIMITS and "plasticity_index" in cell.name and "liquid_limit" in specimen.cells:
        figures = [specimen.cells["liquid_limit"]]
    if number and all(table.may_be_fraction(each) for each in figures):
        label = names.LABELS[cell.name]
        specimen.found.note(f"{label} is given as fractions, or formatted as percentages, so 0.158 is read as 15.8.")
        return number * 100
    return number


def _stated(specimen: Specimen, cell: Cell, line: Line, row: int = 0) -> Stated:
    value = _percent(specimen, cell)
    places = max(-int(value.normalize().as_tuple().exponent), 0)
    # A lab may round each trial before it draws its line or takes its mean.
    slack = Exact("0.5") if line.places == 0 else Exact(0)
    return Stated(line, Exact(value), Exact(Decimal(1).scaleb(-places)) / 2 + slack, cell.place, row)


def _weights(specimen: Specimen, cells: Cells) -> dict[str, str]:
    entry = {name: plain_text(specimen.number(cells[name], "g")) for name in names.WEIGHTS if name in cells}
    if names.WET_MASS in cells and "dry_mass_g" in cells:
        wet, dry = (plain_text(specimen.number(cells[name], "g")) for name in (names.WET_MASS, "dry_mass_g"))
        entry = {"wet_soil_pan_g": wet, "dry_soil_pan_g": dry, "pan_g": "0"}
        specimen.found.note("Wet and dry masses with no tin beside them are read as those of the soil alone.")
    if not entry.keys() - {"pan_g"}:
        return {}
    return entry | ({"pan_number": specimen.table.text(cells["pan_number"])} if "pan_number" in cells else {})


def moistures(specimen: Specimen, trials: Sequence[tuple[str, Cells]]) -> Iterator[ParsedSheet]:
    own = [cells for kind, cells in trials if kind == NATURAL]
    if MOISTURE in specimen.cells and not own:
        own = [{MOISTURE: specimen.cells[MOISTURE]}]
    for cells in own:
        if weights := _weights(specimen, cells):
            sheet = specimen.sheet(moisture.METHOD.key, weights)
            sheet.stated = [_stated(specimen, cells[MOISTURE], moisture.RESULT)] if MOISTURE in cells else []
            yield sheet
        elif MOISTURE in cells:
            reported = plain_text(_percent(specimen, cells[MOISTURE]))
            yield specimen.sheet(moisture.METHOD.key, {f"reported_{MOISTURE}": reported})


def gravities(specimen: Specimen) -> Iterator[ParsedSheet]:
    for kind, lines in GRAVITIES.items():
        cells = [specimen.cells[name] for name in lines if name in specimen.cells]
        if cells:
            yield specimen.sheet(kind, {f"reported_{cell.name}": plain_text(specimen.number(cell)) for cell in cells})


def limits(specimen: Specimen, trials: Sequence[tuple[str, Cells]]) -> Iterator[ParsedSheet]:
    lines, entry, stated, remarks = atterberg.METHOD.lines, dict[str, str](), [], list[str]()
    own = [(kind, cells, _weights(specimen, cells)) for kind, cells in trials if kind != NATURAL]
    weighed = [each for each in own if each[2] or MOISTURE not in each[1]]
    for number, (kind, cells, weights) in enumerate(weighed, 1):
        blows = {"blows": plain_text(specimen.number(cells["blows"]))} if "blows" in cells else {}
        entry |= {f"trials-{number}-{name}": text for name, text in ({"limit": kind} | blows | weights).items()}
        stated += [_stated(specimen, cells[MOISTURE], lines[MOISTURE], number)] if MOISTURE in cells else []
    for kind in (LIQUID, PLASTIC):
        if unweighed := [each[1] for each in own if each[0] == kind and each not in weighed]:
            entry[f"reported_{kind}_limit"] = _limit_of_moistures(specimen, kind, unweighed, remarks)
    for name in (name for name in (*names.LIMITS, "oven_dried_liquid_limit") if name in specimen.cells):
        cell = specimen.cells[name]
        if NOT_FOUND.fullmatch(str(cell.value)):
            entry["non_plastic"] = "yes"
        elif name.removesuffix("_limit") in {kind for kind, _, _ in own}:
            stated.append(_stated(specimen, cell, lines[name]))
        else:
            entry[f"reported_{name}" if name in names.LIMITS else name] = plain_text(_percent(specimen, cell))
    _check_zeros(specimen, entry)
    if entry:
        sheet = specimen.sheet(atterberg.METHOD.key, entry, *remarks)
        sheet.stated = stated
        yield sheet


def _check_zeros(specimen: Specimen, entry: dict[str, str]) -> None:
    zeros = [name for name in names.LIMITS if entry.get(f"reported_{name}") == "0"]
    if "plasticity_index" in zeros:
        specimen.found.note("A plasticity index of 0 is read as non-plastic.")
    elif zeros and "non_plastic" not in entry:
        words = "no soil has a limit of 0. Write NP if it is non-plastic, or clear the cell if it was not tested."
        raise RowError(words, specimen.cells[zeros[0]].place)


def _limit_of_moistures(specimen: Specimen, kind: str, trials: Sequence[Cells], remarks: list[str]) -> str:
    """A sheet keeps a trial only by its weights, so these give a reported limit, and go into the remarks."""
    readings = [
        {"limit": kind, MOISTURE: plain_text(_percent(specimen, cells[MOISTURE]))}
        | ({"blows": plain_text(specimen.number(cells["blows"]))} if "blows" in cells else {})
        for cells in trials
    ]
    worked = atterberg.METHOD.calculate({"trials": readings})
    if errors := [each.message for each in worked.findings if each.level == Level.ERROR]:
        raise RowError(errors[0], trials[0][MOISTURE].place)
    said = (f"{each[MOISTURE]} %" + (f" at {each['blows']} blows" if "blows" in each else "") for each in readings)
    remarks.append(f"The {kind} limit is calculated from the file's trials: {', '.join(said)}.")
    specimen.found.note("Trials with no weights give a reported limit, and are listed in its remarks.")
    for finding in (each for each in worked.findings if each.code not in (INCOMPLETE, "limit-not-found")):
        remarks.append(finding.message)
        specimen.found.note(f"{specimen.place}: {finding.message}")
    return worked.results[f"{kind}_limit"]
