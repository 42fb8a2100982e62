"""The headings and labels of a lab's sieve and limits spreadsheets, and the names that the readers know them by."""

import re
import unicodedata
from functools import lru_cache

from labsite.tables.heading_row import UNUSED
from labsite.worksheet.sieves import BY_NUMBER, FRACTIONS

PASSING, MASS, CUMULATIVE_MASS = "passing_pct", "retained_g", "cumulative_g"
INDIVIDUAL_PCT, CUMULATIVE_PCT, RETAINED_PCT = "individual_pct", "cumulative_pct", "retained_pct"
MOISTURE, DRY_MASS, WET_MASS, PAN = "moisture_pct", "dry_mass_g", "wet_mass_g", "pan"
PERCENTAGES = {
    PASSING: "Percent passing",
    CUMULATIVE_PCT: "Cumulative percent retained",
    INDIVIDUAL_PCT: "Individual percent retained",
    RETAINED_PCT: "Percent retained",
}
QUANTITIES = PERCENTAGES | {MASS: "Mass retained", CUMULATIVE_MASS: "Cumulative mass retained"}
SIZES = {"sieve": "Sieve", "size": "Sieve opening"}
OF_A_SIEVE = SIZES | QUANTITIES | {"sieve_soil_g": "Mass of sieve + soil", "sieve_g": "Mass of sieve"}
NAMING = {"reference": "Sample", "boring": "Boring or test pit", "depth": "Depth", "source": "Source"}
ABOUT = NAMING | {
    "depth_to": "Depth to",
    "job": "Job, to check that samples are not mixed",
    "description": "Description",
    "group_symbol": "USCS symbol",
    "sampled_on": "Date sampled",
    "tested_on": "Date tested",
    "performed_by": "Tested by",
    "remarks": "Remarks",
}
SAMPLE_MASSES = {DRY_MASS: "Dry mass, before washing", "washed_dry_mass_g": "Dry mass after washing"}
SOIL_FRACTIONS = {f"{name}_pct": f"Percent {name}" for name in ("cobbles", "gravel", "sand", "fines")}
LIMITS = {"liquid_limit": "Liquid limit", "plastic_limit": "Plastic limit", "plasticity_index": "Plasticity index"}
WEIGHTS = {"wet_soil_pan_g": "Wet soil + tin", "dry_soil_pan_g": "Dry soil + tin", "pan_g": "Mass of tin"}
OF_A_TRIAL = WEIGHTS | {"limit": "Liquid or plastic trial", "blows": "Blows", "pan_number": "Tin no."}
RESULTS = {
    **SOIL_FRACTIONS,
    **LIMITS,
    "oven_dried_liquid_limit": "Liquid limit after oven drying",
    MOISTURE: "Moisture content",
    "specific_gravity": "Specific gravity of the soil",
    "bulk_specific_gravity": "Bulk specific gravity of the rock",
    "absorption_pct": "Absorption of the rock",
}
PARTS_OF_FINES = {"silt_pct": "Percent silt", "clay_pct": "Percent clay"}
LABELS = ABOUT | OF_A_SIEVE | SAMPLE_MASSES | OF_A_TRIAL | RESULTS | PARTS_OF_FINES
AT_A_SIEVE = re.compile(rf"({'|'.join(QUANTITIES)})_at_(pan|[0-9]{{1,3}}(?:\.[0-9]{{1,6}})?)")
"""The name of a column that holds one sieve's figures, such as `passing_pct_at_4.75`."""

SYNONYMS = {
    "mass": "weight wt wgt masses weights",
    "pct": "percent percentage pc perc",
    "no": "number num nr nos id ref reference name code designation label",
    "pass": "passing passed passes finer minus thru through smaller",
    "retained": "ret retd retain retaining coarser",
    "cum": "cumulative cumul cumm cummulative accumulated accumulative accum acc",
    "each": "individual indiv ind incremental noncumulative",
    "tin": "can container tare cup dish cont",
    "sample": "specimen samp smpl samples",
    "boring": "borehole bore hole bh tp exploration",
    "sieve": "sieves screen seive mesh",
    "size": "opening openings aperture diameter dia sizes",
    "moisture": "mc wc nmc wn moist",
    "dry": "dried",
    "wash": "washed washing",
    "test": "tested testing",
    "blows": "blow drops taps",
    "limit": "limits",
    "spec": "specification specifications specs specified min minimum max maximum lower upper",
    "class": "classification",
    "description": "desc descr",
    "initial": "original orig",
    "remarks": "remark notes note comments comment",
    "": "of the and on in at than with a for is",
}
MEANING = {word: meaning for meaning, words in SYNONYMS.items() for word in words.split()}
UNITS = {"g": "g gm gms gr gram grams", "kg": "kg", "lb": "lb lbs", "mm": "mm", "um": "um μm micron microns"}
UNITS |= {"in": "inch inches", "ft": "ft feet", "m": "m"}
UNIT_OF = {word: unit for unit, words in UNITS.items() for word in words.split()}
MASS_UNITS = ("g", "kg", "lb")
# A heading has one word of each group before the stroke, and no words but those of its rule. The first rule holds.
RULES = (
    ("limit", "limit|test|type|trial /"),
    ("job", "project|job / no"),
    (UNUSED, "trial|determination|run|test|project|job|client|s|sl|sr / no"),
    ("fines_pct", "silt clay / pct"),
    (UNUSED, "d10|d30|d50|d60|d85|cu|cc|aashto|silt|clay|spec|checked / pct pass class by limit range"),
    ("reference", "sample|lab|no / field soil"),
    ("boring", "boring|pit / test trial no"),
    ("depth_to", "to|bottom|base / depth sample"),
    ("depth", "depth|from|top / sample range interval bgs"),
    ("source", "source|location|station|stockpile / sample no material"),
    ("group_symbol", "uscs|usc|unified|symbol|class / group soil astm"),
    ("description", "description|material|soil / sample type visual"),
    ("sampled_on", "date sampled|sample|sampling|collected /"),
    ("tested_on", "date / test"),
    ("performed_by", "by|technician|tech|operator|laboratory / test performed"),
    ("remarks", "remarks /"),
    ("sieve", "sieve / no us u s astm standard std"),
    ("size", "size / sieve particle grain no us u s astm standard std nominal"),
    ("sieve_soil_g", "sieve soil|sample mass / dry"),
    ("sieve_g", "sieve mass|empty|tin /"),
    ("wet_soil_pan_g", "wet|moisture tin|pan soil|sample|wet / mass"),
    ("dry_soil_pan_g", "dry tin|pan / soil sample mass oven"),
    ("pan_number", "tin|pan no / moisture"),
    ("pan_g", "tin|pan mass|empty / moisture"),
    ("pan_number", "tin|pan /"),
    (UNUSED, "water|moisture mass / loss"),
    (WET_MASS, "wet mass|soil / sample"),
    (DRY_MASS, "wash before / dry mass sample soil total oven initial"),
    ("washed_dry_mass_g", "wash mass|dry|after / sample soil total oven"),
    (DRY_MASS, "dry mass|soil|sample / total oven initial sieving before"),
    (DRY_MASS, "mass total|initial|sample|soil / taken analysis before sieving"),
    ("blows", "blows|n / no count"),
    ("oven_dried_liquid_limit", "ll|liquid oven / limit dry after drying pct"),
    ("liquid_limit", "ll|wl|liquid / limit pct atterberg reported"),
    ("plasticity_index", "pi|ip / plasticity plastic index pct atterberg limit reported"),
    ("plasticity_index", "plasticity|plastic index / pct atterberg limit reported"),
    ("plastic_limit", "pl|wp|plastic / limit pct atterberg reported"),
    (MOISTURE, "moisture|water|w / content pct natural nat field situ insitu as received reported"),
    ("bulk_specific_gravity", "bulk gravity|sg|gs / specific dry od reported"),
    ("specific_gravity", "gs|sg|gravity|gr / specific spec sp soil solids reported"),
    ("absorption_pct", "absorption / water pct reported"),
    *((name, f"{name.removesuffix('_pct')} / pct content total reported") for name in SOIL_FRACTIONS),
    (MASS, "mass /"),
)
OPTIMUM = re.compile(r"(?i)\b(opt(imum)?|omc|owc)\b")
ANOTHER_TEST = re.compile(
    r"(?i)\b(proctor|compaction|mou?ld|cone|penetr(ation|ometer)|cbr|bearing ratio|consolidation|oedometer|triaxial"
    r"|shear|unconfined|ucs|permeability|swell|shrinkage|hygroscopic|optimum|[dt][ -]?(698|1557|99|180))\b"
)
DIRECTIONS = {"pass", "retained", "cum"}
BESIDE_A_SIEVE = DIRECTIONS | {"each", "pct", "mass", "sieve", "size", "us", "by", "wash", "analysis", "gradation", "p"}
BESIDE_A_QUANTITY = BESIDE_A_SIEVE | {"soil", "sample", "total", "dry", "grain", "particle", "material", "amount"}
BARE_NUMBER = re.compile(r"[\d.,]*\d|\d{1,3} \d{3}")
SIEVE_IN_A_HEADING = re.compile(
    r"""(?x)(?:(?:\#|\bn[o°º]\.?)[ ]?\#?[ ]?)\d+
    |(?<![\d.,])(?:(?:\d[ -]+)?\d{1,2}/\d{1,2}|\d{1,3}(?:[ ,]\d{3})(?=[ ]?[μu]m)|\d*[.,]?\d+)
    (?:[ -]?(?:mm|[μu]m|microns?|inch(?:es)?|in\b\.?|mesh|"|''|”|″|′′))?"""
)


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[frozenset[str], str]:
    """Gives a heading's words by their meanings, and its unit."""
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text[:200])).lower()
    text = re.sub(r"\b(astm|aashto)[ _]*[dct][ -]?\d+\w*|^[a-z][.)] (?=\w{3})|\b[wm]\d\b|\bw/(?= ?\w{3})", " ", text)
    text = re.sub(r"\b([a-z])[./](?=[a-z]\b)", r"\1", text.replace("per cent", "%").replace("non-cum", "noncum"))
    text = re.sub(r"\(in\.?\)", " inch ", text.replace("%", " pct ").replace("#", " no "))
    text = re.sub(r"\bsp(ec)?\.? ?gr\b", "sg", text).replace("sample a ", "sample 1 ")
    words = [MEANING.get(word, word) for word in re.findall(r"[^\W_]+", text)]
    unit = next((UNIT_OF[word] for word in words if word in UNIT_OF), "")
    return frozenset(word for word in words if word and word not in UNIT_OF), unit


def quantity_in(text: str) -> str:
    """Gives what a heading or a caption says of a sieve's figures. It is empty if it says nothing, or two things."""
    words, unit = words_of(text)
    is_mass = "pct" not in words and ("mass" in words or unit in MASS_UNITS)
    if "pass" in words:
        return "" if is_mass or "retained" in words else PASSING
    if "cum" in words:
        return CUMULATIVE_PCT if "pct" in words else CUMULATIVE_MASS
    if "pct" in words:
        return INDIVIDUAL_PCT if "each" in words else RETAINED_PCT if "retained" in words else ""
    return MASS if is_mass or "retained" in words else ""


@lru_cache(maxsize=4096)
def name_of(heading: str) -> str:
    """Gives the name that a heading stands for. It is empty for one that is not known, or that names a sieve."""
    words, unit = words_of(heading)
    if not words:
        return "size" if unit in ("mm", "um") and not re.search(r"\d", heading) else ""
    if re.fullmatch(r"(?i)no\.?|#", heading):
        return UNUSED
    # “Sieve + soil retained” includes the sieve, and “Soil retained on each sieve” does not.
    if "sieve" in words and words <= BESIDE_A_QUANTITY and re.search(r"(?i)[+&]|\b(and|with)\b", heading):
        return "sieve_soil_g"
    if words <= BESIDE_A_QUANTITY and words & {*DIRECTIONS, "each"}:
        return quantity_in(heading)
    words |= {"mass"} if unit in MASS_UNITS or heading.lower() == "tare" else set()
    for name, rule in RULES:
        needed = [set(each.split("|")) for each in rule.partition("/")[0].split()]
        if words <= set(re.findall(r"\w+", rule)) and all(each & words for each in needed):
            return name
    return ""


@lru_cache(maxsize=4096)
def sieve_in(heading: str) -> tuple[str, str]:
    """Gives the sieve that a heading such as “% Passing #200” names, as it is written, and the quantity."""
    text = unicodedata.normalize("NFKC", heading[:200].translate(FRACTIONS)).lower().replace("_", " ").strip()
    if re.search(r"\bpan\b", text) and words_of(rest := text.replace("pan", " "))[0] <= BESIDE_A_SIEVE:
        return PAN, quantity_in(rest)
    if len(found := list(SIEVE_IN_A_HEADING.finditer(text))) == 2 and text[: found[1].start()].endswith("("):
        # “No. 4 (4.75 mm)” names one sieve twice.
        text, found = text[: found[1].start()] + text[found[1].end() :], found[:1]
    if len(found) != 1:
        return "", ""
    sieve, before = found[0][0], text[: found[0].start()]
    words, unit = words_of(rest := f"{before} {text[found[0].end() :]}")
    is_minus = "fines" in words or bool(re.search(r"(\bp|minus|(?<!\w)[-−–<]) ?\(?$", before))
    if not words - {"fines"} <= (BESIDE_A_QUANTITY if words & DIRECTIONS else BESIDE_A_SIEVE):
        return "", ""
    if BARE_NUMBER.fullmatch(sieve) and unit in ("mm", "um", "in"):
        sieve += f" {unit}"
    elif is_minus and sieve.isdecimal() and int(sieve) in BY_NUMBER:
        sieve = f"#{sieve}"
    elif BARE_NUMBER.fullmatch(sieve) and rest.strip() and not words - {"p"}:
        # A1 and P-2 are the names of tins or samples.
        return "", ""
    if is_minus or "pass" in words:
        return (sieve, PASSING) if quantity_in(f"{rest} passing") else ("", "")
    return sieve, quantity_in(f"cumulative % {rest}" if before.rstrip().endswith(("+", ">")) else rest)
