"""The trade's words for a column. A heading is a line's own label, or is made of the words of one rule."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from labsite.tables.heading_row import UNUSED, Column, Known
from labsite.tables.headings import DENSITY_UNITS, plain, split_unit
from labsite.worksheet.lines import Line, in_us_words
from labsite.worksheet.units import split_name

LOCATION, ELEVATION = "location", "elevation_m"
COUNTS = {"density_standard_count": "density_count", "moisture_standard_count": "moisture_count"}
"""The day's counts: by column, the line that it is compared with."""
WET, DRY, WATER, MOISTURE = "wet_density_kg_m3", "dry_density_kg_m3", "gauge_water_kg_m3", "moisture_pct"
PEAK = ("max_dry_density_kg_m3", "optimum_moisture_pct")
CORRECTED = tuple(f"corrected_{name}" for name in PEAK)
IN_TITLES = ("tested_on", "source", "performed_by", "supplier")
MASSES = ("g", "kg", "lb")
OF_THE_RECORD = ("Revision", "State", "Approved by", "Approved on", "Warnings", "Calibrations")
NOT_READ = (*OF_THE_RECORD, "Earlier reference")

# Each word, and what else it is written as. One abbreviation may stand for several words.
WORDS = {
    "wet density": "wd",
    "dry density": "dd",
    "maximum dry density": "mdd spmdd mpmdd",
    "optimum moisture": "omc owc wopt",
    "moisture": "moist mst mois mc wc w m water",
    "density": "dens den dty γ gamma",
    "compaction": "comp compact compacted pr rc spd",
    "maximum": "max peak",
    "minimum": "min",
    "optimum": "opt optimal",
    "required": "req reqd requirement specified",
    "specification": "spec specs",
    "weight": "wt wgt mass",
    "no": "number num nbr nr id",
    "mold": "mould cylinder",
    "pan": "tin can container dish",
    "volume": "vol",
    "diameter": "dia diam",
    "specific": "sp",
    "specific gravity": "gs sg",
    "dry": "od dried",
    "corrected": "corr",
    "standard": "std",
    "oversize": "rock coarse",
    "": "of the and with in place inplace situ insitu field measured content value actual by d",
}
MEANING = {spelling: word.split() for word, spellings in WORDS.items() for spelling in spellings.split()}
Rules = Sequence[tuple[str, str]]
"""A name, and the words of its heading in any order. `a|b` is either, and the words after `/` may be left out."""
EITHER: Rules = (
    (WET, "wet|bulk|total density / gauge nuclear soil"),
    (DRY, "dry density / gauge nuclear soil"),
    (MOISTURE, "moisture / gauge nuclear soil"),
    ("tested_on", "date|datetime / time test tested"),
    ("remarks", "note|notes|remark|remarks|comment|comments"),
    ("performed_by", "technician|tech|user|operator|inspector|tester / name initials"),
    ("wet_soil_pan_g", "wet pan|tare / soil sample weight moisture"),
    ("dry_soil_pan_g", "dry pan|tare / soil sample weight moisture oven"),
    ("pan_number", "pan|tare no"),
    ("pan_g", "tare / pan weight"),
    ("pan_g", "pan weight|empty / weight"),
    (UNUSED, "project|job|client|time / no name"),
)
PEAKS: Rules = (
    (PEAK[0], "maximum|proctor|target|lab density / maximum dry lab laboratory proctor standard modified target"),
    (PEAK[0], "proctor target|maximum"),
    (PEAK[1], "optimum / moisture lab laboratory proctor"),
)
TEST_COUNTS: Rules = ((UNUSED, "density|moisture count|counts"), (UNUSED, "dc"))
OF_A_GAUGE: Rules = (
    ("density_standard_count", "density standard / count counts"),
    ("density_standard_count", "ds"),
    ("moisture_standard_count", "moisture standard / count counts"),
    ("moisture_standard_count", "ms"),
    *TEST_COUNTS,
    (UNUSED, "serial|model / no gauge"),
)
"""Columns that only a gauge's own download has."""
OF_ROCK: Rules = (
    (f"corrected_{PEAK[0]}", "corrected maximum / dry density oversize"),
    (f"corrected_{PEAK[1]}", "corrected optimum / moisture oversize"),
    ("oversize_relative_density", "oversize specific gravity / bulk"),
    ("oversize_relative_density", "gsb"),
    ("oversize_moisture_pct", "oversize moisture"),
    ("oversize_sieve_mm", "sieve oversize|size|retained / size on"),
)
OF_TESTS: Rules = (
    *EITHER,
    *PEAKS,
    *OF_A_GAUGE,
    *OF_ROCK,
    ("oversize_pct", "oversize|retained % / fraction on plus no 3 4 8 sieve"),
    (f"second_{WET}", "second|2nd|2 wet density / gauge reading no"),
    ("second_gauge_dry_density_kg_m3", "second|2nd|2 dry density / gauge reading no"),
    ("second_gauge_moisture_pct", "second|2nd|2 moisture % / gauge reading no"),
    (WET, "first|1st|1 wet density / gauge reading no"),
    ("gauge_dry_density_kg_m3", "first|1st|1 dry density / gauge reading no"),
    ("gauge_moisture_pct", "first|1st|1 moisture % / gauge reading no"),
    ("density_offset_kg_m3", "density offset / wet"),
    ("moisture_offset_k", "k / moisture offset factor"),
    ("trench_density_offset_kg_m3", "trench density offset / wet"),
    ("soil_cylinder_g", "mold filled|full|soil|sample|wet / weight wet soil sample drive"),
    ("cylinder_g", "mold empty|weight|tare / weight drive"),
    ("cylinder_volume_cm3", "mold volume / drive"),
    ("oven_moisture_pct", "oven|lab|laboratory moisture / dry"),
    ("compaction_pct", "compaction / relative degree achieved obtained proctor test corrected oversize"),
    ("compaction_pct", "maximum|proctor|relative % / dry density maximum proctor standard modified"),
    ("requirement", "required|minimum|specification|target compaction|% / compaction required minimum specification"),
    ("verdict", "pass fail / result test"),
    ("verdict", "p f"),
    ("verdict", "result|results|status|pass|passed / test"),
    ("retest_of_label", "retest|retests / test no for"),
    ("reference", "record|test|shot / no"),
    ("curve", "proctor|curve no|ref|reference|name / curve lab sample"),
    ("probe_depth_mm", "probe|rod|source depth / rod"),
    ("probe_depth_mm", "probe"),
    ("mode", "mode / test gauge transmission"),
    ("units", "unit|units"),
    ("station", "sta|stn|station|chainage / no"),
    (LOCATION, "location / test description approx approximate sta station or"),
    ("area", "area / work test name"),
    (ELEVATION, "elevation|elev|el|rl / test approx approximate"),
    ("depth", "depth elevation|elev|el / test or"),
    ("depth", "level / test"),
    ("lift", "lift|layer / no or elevation elev el"),
    ("latitude", "lat|latitude / gps"),
    ("longitude", "lon|long|lng|longitude / gps"),
    ("hole_volume_cm3", "hole volume / test"),
    (UNUSED, "density|moisture|trench offset / trench density moisture"),
    (UNUSED, "gmb|gmm|voids|void / target soil ratio air"),
    (UNUSED, "specific gravity"),
)
OF_CURVES: Rules = (
    *EITHER,
    *((f"peak_{name}", words) for name, words in PEAKS),
    ("reference", "material|proctor|sample|curve|lab no / lab"),
    ("effort", "effort|energy / compaction compactive proctor"),
    ("supplier_method", "method|standard|type / test compaction proctor method astm aashto"),
    ("relative_density", "specific gravity / soil solids"),
    *OF_ROCK,
    (UNUSED, "elevation|elev"),
    ("oversize_pct", "oversize / retained fraction"),
    ("mold_volume_cm3", "mold volume"),
    ("mold_diameter_mm", "mold diameter|size"),
    ("soil_mold_g", "mold filled|full|soil|sample|wet / weight wet soil sample compaction"),
    ("mold_g", "mold empty|weight|tare / weight"),
)
LATER_SPELLINGS = {
    r"unit[\W_]*(dry|wet)[\W_]*(weight|wt|mass)": r"\1 density",
    r"(moist\w*|water)[\W_]*cont(?![a-z])": "moisture",
    r"(?<![a-z])rel(?![a-z])": "relative",
    r"(?<![a-z])nuc(?![a-z])": "nuclear",
}
LATER_RULES: Rules = (
    ("compaction_pct", "density % / relative dry"),
    ("requirement", "required|minimum|specification density % / required minimum specification"),
    ("requirement", "required|minimum|specification compaction relative / required minimum specification"),
    ("curve", "proctor|curve no|ref|reference / test curve compaction moisture density lab"),
    ("verdict", "meets|meet|within specification|required / test"),
    ("retest_of_label", "retest|retests no|failed|original / test no failed original"),
    ("tested_on", "date taken|performed / test"),
    ("depth", "lift|layer depth / test or"),
    ("depth", "depth below / test approx approximate grade finish finished final subgrade surface"),
    (ELEVATION, "elevation|elev|el / test approx approximate surface msl"),
    (LOCATION, "location / test density general specific"),
    ("lot", "lot / no name house building"),
    (UNUSED, "deviation|variation|difference|diff|from optimum / deviation variation difference diff from moisture"),
)
"""Release 2 did not read these headings, and its imports are known again by that. A new rule belongs here."""
ALSO_CALLED = {
    "tested_on": ("date", "test date"),
    LOCATION: (),
    "station": ("sta", "chainage"),
    "remarks": ("comments", "comment", "notes", "remark"),
    "performed_by": ("technician", "tech", "tested by"),
    "soil_class": ("soil classification", "soil type", "uscs"),
    "method": ("test method",),
    "record_id": (),
}
# These count only where no column has a better claim.
FALLBACKS = {"tested_on": ("date sampled", "sample date"), "source": ("material", "soil", "description")}


def known_headings(
    read: Iterable[Line],
    worked: Iterable[Line],
    more: Mapping[str, Sequence[str]],
    rules: Rules,
    unused: Iterable[Line],
) -> Known:
    """`worked` are the results that are compared, and `unused` those that are not."""
    read, worked = list(read), list(worked)
    idle = [label for line in unused for label in (line.heading, in_us_words(line.heading))]
    known = {plain(label): UNUSED for label in (*NOT_READ, *idle)}
    known |= {plain(words): line.name for line in worked for words in (split_name(line.name)[0], line.heading)}
    # Alone, it is a mass on one sheet and a density or a percentage on another.
    known.pop("water", None)
    for line in read:
        labels = line.label, line.heading, in_us_words(line.label), *line.also_called
        known |= {plain(words): line.name for words in (split_name(line.name)[0], line.column, *labels)}
    for name, others in {**ALSO_CALLED, **more}.items():
        known |= {plain(words): name for words in (name, *others)}
    names = set(known.values())
    fallbacks = {plain(words): name for name, others in FALLBACKS.items() for words in others if name in names}
    results = {line.name for line in worked} - {line.name for line in read} - set(more)
    usable, later = ([rule for rule in each if rule[0] in names] for each in (rules, LATER_RULES))
    return Known(known, fallbacks, partial(_guess, known, usable, later), results, IN_TITLES)


def _words(text: str) -> set[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower().replace("#", " no ")
    text = re.sub(r"unit[\W_]*(weight|wt|mass)", "density", re.sub(r"\bre-test", "retest", text))
    # M.C. is MC, and the w of "tin w/ soil" is no water content.
    text = re.sub(r"\b([a-z])[./](?=[cd]\b|[a-z]\.)", r"\1", re.sub(r"(?<=[ _])w[/_ ](?= ?[a-z])", " ", text))
    return {word for each in re.findall(r"[^\W_]+", text) for word in MEANING.get(each, [each])}


def _by_rule(heading: str, rules: Rules, unit: str = "") -> str:
    text, own_unit = split_unit(heading)
    words, percent = _words(text), {"%"} if (own_unit or unit) == "pct" else set()
    # "% Max density" is a percent compaction, and no density.
    for name, rule in (each for each in rules if not (percent and each[0].endswith("_kg_m3"))):
        needed = [set(each.split("|")) for each in rule.partition("/")[0].split()]
        if words <= set(re.findall(r"\w+", rule)) and words and all(each & (words | percent) for each in needed):
            return name
    return ""


def _guess(known: Mapping[str, str], rules: Rules, later: Rules, columns: list[Column]) -> list[Column]:
    guessed, taken = [], {column.name for column in columns}
    for column in columns:
        # "% of MDD" is no density, and "Spec. %" no name.
        is_share = column.unit == "pct" and column.name in (PEAK[0], "curve", "specification")
        if is_share and not column.by_hand:
            column = replace(column, name="")
        if column.heading and not column.name and not re.fullmatch(r"[\W\d]+", column.heading):
            text, unit = split_unit(column.heading)
            name = known.get(plain(text), "") if unit in DENSITY_UNITS else ""
            name = name or _by_rule(column.heading, rules, column.unit)
            # Two columns of one figure must agree. Of two names or dates, the first counts.
            if name and (name not in taken or split_name(name)[1] or name in (UNUSED, "remarks")):
                column = replace(column, name=name, unit=unit or column.unit, guessed=True)
                taken.add(name)
        elif column.name == "mold" and column.unit:
            column = replace(column, name="mold_g" if column.unit in MASSES else "mold_diameter_mm")
        elif column.name == "oven_moisture_pct" and re.search(r"(?i)[ _]of$", column.heading):
            column = replace(column, name="oven_moisture_of")
        elif column.name == "volutester" and column.unit in MASSES and "cylinder_g" in known.values():
            column = replace(column, name="cylinder_g")
        elif split_name(column.name)[1] and not column.unit:
            column = replace(column, unit=split_unit(column.heading)[1])
        guessed.append(column)
    if WATER not in known.values():
        return _guess_the_rest(guessed, rules)
    guessed = _guess_the_rest([_among(column, guessed) for column in guessed], [*rules, *later])
    guessed = [_among(column, guessed) if column.read_since_release_2 else column for column in guessed]
    return [_by_its_neighbours(column, guessed) for column in guessed]


def _guess_the_rest(columns: list[Column], rules: Rules) -> list[Column]:
    guessed, taken = [], {column.name for column in columns}
    for column in columns:
        heading = column.heading
        for pattern, words in LATER_SPELLINGS.items():
            heading = re.sub(f"(?i){pattern}", words, heading)
        if not column.name and (name := _by_rule(heading, rules, column.unit)) and name not in taken - {UNUSED}:
            unit = split_unit(heading)[1] or column.unit
            column = replace(column, name=name, unit=unit, guessed=True, read_since_release_2=True)
            taken.add(name)
        guessed.append(column)
    return guessed


def _by_its_neighbours(column: Column, columns: list[Column]) -> Column:
    """A report's “Field density” is a dry one, but is taken so only beside a column that checks it."""
    names = {_as_a_result(each).name for each in columns}
    text, unit = split_unit(column.heading)
    is_bare = not column.name and unit != "pct" and _words(text) == {"density"}
    if is_bare and names & {WET, "compaction_pct"} and not names & {DRY, "gauge_dry_density_kg_m3"}:
        return replace(column, name=DRY, unit=unit or column.unit, guessed=True, read_since_release_2=True)
    return column if any(each.name == "compaction_pct" for each in columns) else _as_a_result(column)


def _as_a_result(column: Column) -> Column:
    """“Percent of specified compaction” is what was reached, where “Specified compaction, %” is what was required."""
    is_reached = re.match(r"(?i)\s*(%|per ?cent\w*|pct\.?)\s*of\s+spec", column.heading)
    if is_reached and column.name == "requirement" and not column.by_hand:
        return replace(column, name="compaction_pct", unit="pct", guessed=True)
    return column


def _among(column: Column, columns: list[Column]) -> Column:
    """What a gauge's column means beside the others."""
    if column.by_hand:
        return column
    names, bare = {each.name for each in columns}, plain(split_unit(column.heading)[0])
    if column.name in (MOISTURE, "gauge_moisture_pct") and column.unit != "pct":
        has_percent = any(each.name == column.name and each.unit == "pct" for each in columns)
        is_gauges = bool(names & {WET, DRY}) and "wet_soil_pan_g" not in names
        if bare == "mc" and not column.unit and (has_percent or "dc" in (plain(each.heading) for each in columns)):
            # Beside a density count or a percent moisture, MC is the moisture count.
            return replace(column, name=UNUSED) if _is_download(columns) else column
        if column.unit in MASSES:
            return replace(column, name="water_g")
        if column.unit in DENSITY_UNITS or (is_gauges and (has_percent or bare == "m")):
            return replace(column, name=WATER, guessed=True)
    if column.name == "moisture_offset_k" and column.unit:
        # An offset in percent or in pcf is no k.
        return replace(column, name=UNUSED)
    if column.name == "depth" and bare == "depth" and "probe_depth_mm" not in names and _is_download(columns):
        return replace(column, name="probe_depth_mm", guessed=True)
    return column


def _is_download(columns: list[Column]) -> bool:
    return any(_by_rule(column.heading, OF_A_GAUGE) for column in columns)


def has_test_counts(columns: list[Column]) -> bool:
    """A log may copy a gauge's serial number and standard counts. Only the gauge writes each test's own counts."""
    return any(_by_rule(column.heading, TEST_COUNTS) for column in columns)
