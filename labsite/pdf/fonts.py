"""The fonts that paper is set in: Source Sans Pro, then DejaVu Sans for what that lacks, then this machine's own."""

import ctypes
import hashlib
import os
import re
import unicodedata
from collections.abc import Iterable
from ctypes import POINTER, byref, c_char_p, c_int, c_uint, c_void_p
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import font_source_sans_pro

TYPEFACE, FALLBACK = "Source Sans Pro", "DejaVu Sans"
# Both are installed with Hardpan, so paper looks the same on every machine. DejaVu Sans comes with matplotlib.
FONTS = {"normal": "SourceSansPro-Regular.ttf", "bold": "SourceSansPro-Semibold.ttf"}
FAMILIES = {TYPEFACE: FONTS, FALLBACK: {"normal": "DejaVuSans.ttf", "bold": "DejaVuSans-Bold.ttf"}}
NEEDS_NO_GLYPH = re.compile(
    "[\\s\x00-\x9f\xad\u034f\u061c\u180b-\u180e\u200b-\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff"
    "\U000e0000-\U000e0fff]"
)
EAST_ASIAN = re.compile(
    "[\u1100-\u11ff\u2e80-\u4dbf\u4e00-\u9fff\ua960-\ua97f\uac00-\ud7ff\uf900-\ufaff\ufe10-\ufe1f\ufe30-\ufe6f\uff00-\uffef]"
)


class FontSet(ctypes.Structure):
    _fields_ = [("count", c_int), ("room", c_int), ("fonts", POINTER(c_void_p))]


@cache
def font_file(name: str) -> Path:
    if name in FONTS.values():
        return Path(font_source_sans_pro.font_directory) / name
    package = find_spec("matplotlib")
    assert package and package.origin
    return Path(package.origin).parent / "mpl-data/fonts/ttf" / name


@cache
def advances(bold: bool, family: str = TYPEFACE) -> dict[str, float]:
    """The width of each character of a bundled font, in ems."""
    from fontTools.ttLib import TTFont

    with TTFont(font_file(FAMILIES[family]["bold" if bold else "normal"])) as font:
        em = font["head"].unitsPerEm
        return {chr(code): font["hmtx"][glyph][0] / em for code, glyph in font.getBestCmap().items()}


def fingerprint() -> str:
    """Changes when a font is installed or removed."""
    folders = (each for top in _font_folders() for each in os.walk(top))
    return hashlib.sha256(ascii(sorted((folder, sorted(files)) for folder, _, files in folders)).encode()).hexdigest()


def unprintable(characters: Iterable[str]) -> set[str]:
    """Those that no font has, which would print as boxes."""
    wanted = {char for char in characters if not NEEDS_NO_GLYPH.match(char) and char not in advances(False)}
    wanted = {char for char in wanted if char not in advances(False, FALLBACK)}
    if not wanted:
        return wanted
    library = _fontconfig()
    config = library.FcInitLoadConfigAndFonts()
    try:
        installed = library.FcConfigGetFonts(config, 0).contents
        for font in installed.fonts[: installed.count]:
            kind, covered = c_char_p(), c_void_p()
            library.FcPatternGetString(font, b"fontformat", 0, byref(kind))
            library.FcPatternGetCharSet(font, b"charset", 0, byref(covered))
            # Pango sets type in no other format.
            if kind.value in (b"TrueType", b"CFF") and covered:
                wanted = {char for char in wanted if not library.FcCharSetHasChar(covered, ord(char))}
    finally:
        library.FcConfigDestroy(config)
    return wanted


def package_with(char: str) -> str:
    """The Debian package to install. Empty for a character of private use, or one that Unicode has not assigned."""
    if "\U0001f300" <= char <= "\U0001faff" or (char > "\u2300" and _is_emoji(char)):
        return "fonts-noto-color-emoji"
    if unicodedata.category(char) in ("Co", "Cn", "Cs"):
        return ""
    if char >= "\U00020000":
        return "fonts-hanazono"
    return "fonts-noto-cjk" if EAST_ASIAN.match(char) else "fonts-noto-core"


def _is_emoji(char: str) -> bool:
    """Of those among the older symbols, and the letters that make flags."""
    wide_symbol = char < "\u2e00" and unicodedata.east_asian_width(char) == "W"
    return wide_symbol or "\U0001f1e6" <= char <= "\U0001f1ff"


@cache
def _font_folders() -> list[str]:
    library = _fontconfig()
    config = library.FcInitLoadConfig()
    listed = library.FcConfigGetFontDirs(config)
    folders = [os.fsdecode(folder) for folder in iter(lambda: library.FcStrListNext(listed), None)]
    library.FcStrListDone(listed)
    library.FcConfigDestroy(config)
    return folders


@cache
def _fontconfig() -> ctypes.CDLL:
    """The library through which Pango finds its fonts. Asking it directly does not wait for a page being rendered."""
    library = ctypes.CDLL("libfontconfig.so.1")
    for function, returns, takes in (
        (library.FcInitLoadConfig, c_void_p, ()),
        (library.FcInitLoadConfigAndFonts, c_void_p, ()),
        (library.FcConfigDestroy, None, (c_void_p,)),
        (library.FcConfigGetFontDirs, c_void_p, (c_void_p,)),
        (library.FcConfigGetFonts, POINTER(FontSet), (c_void_p, c_int)),
        (library.FcStrListNext, c_char_p, (c_void_p,)),
        (library.FcStrListDone, None, (c_void_p,)),
        (library.FcPatternGetString, c_int, (c_void_p, c_char_p, c_int, c_void_p)),
        (library.FcPatternGetCharSet, c_int, (c_void_p, c_char_p, c_int, c_void_p)),
        (library.FcCharSetHasChar, c_int, (c_void_p, c_uint)),
    ):
        function.restype, function.argtypes = returns, takes
    return library
