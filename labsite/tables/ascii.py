"""Text in plain ASCII that still means what it did."""

import re
import unicodedata

SIGNS = {"≥": ">=", "≤": "<=", "≠": "!=", "≈": "~", "±": "+/-", "×": "x", "÷": "/", "°": " deg ", "℄": "CL", "⁄": "/"}
SIGNS |= {"−": "-", "–": "-", "—": "-", "‐": "-", "’": "'", "‘": "'", "′": "'", "“": "'", "”": "'", '"': "'"}
SIGNS |= {"·": ".", "•": "-", "→": "->", "‰": " per mille", "⌀": "dia. ", "∅": "dia. ", "«": "'", "»": "'"}
LETTERS = dict(zip("µμøØłŁđĐðıß", [*"uuoOlLdDdi", "ss"], strict=True)) | {"æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE"}
STEPS = (
    (r"(?<=\d)(?=[¼-¾⅐-⅞])", " "),
    (r'(?<![^\s(\[])["“]([^"“”]*)["”]', r"'\1'"),
    (r'(?<=[\d¼-¾⅐-⅞]) ?["”″](?=\w)', " in "),
    (r'(?<=[\d¼-¾⅐-⅞]) ?["”″]', " in"),
    (r"(?<![^\W\d])[øØ](?![^\W\d])", " dia. "),
    (r"° ?(?=[CF]\b)", " deg"),
)
TABLE = str.maketrans(SIGNS | LETTERS)


def in_ascii(text: str) -> str:
    for pattern, replacement in STEPS:
        text = re.sub(pattern, replacement, text)
    letters = unicodedata.normalize("NFKD", text.translate(TABLE)).translate(TABLE)
    kept = (each for each in letters if unicodedata.category(each) not in ("Mn", "Cf"))
    return " ".join("".join(each if each.isascii() else _spelled(each) for each in kept).split())


def _spelled(letter: str) -> str:
    """A Greek letter by its name, and any other by its number in Unicode."""
    greek = re.fullmatch(r"GREEK \w+ LETTER (\w+)", unicodedata.name(letter, ""))
    return f"{greek[1].lower()} " if greek else f"[U+{ord(letter):04X}]"
