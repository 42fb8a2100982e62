"""From a file's bytes to its text, or to the reason why it is no table."""

import codecs
import re

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp932": "Japanese (Shift JIS)",
    "euc_jp": "Japanese (EUC)",
    "gbk": "Simplified Chinese (GBK)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean",
}
# Each East Asian code page keeps its punctuation and its everyday characters in blocks of their own.
EVERYDAY = {
    "cp932": rb"[\x81-\x83\x87-\x98].",
    "euc_jp": rb"[\xa1-\xa5\xb0-\xcf][\xa1-\xfe]",
    "gbk": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp950": rb"[\xa1-\xc6].",
    "cp949": rb"[\xa1-\xa3\xa7\xb0-\xc8][\xa1-\xfe]",
}
OTHER_FILES = {
    rb"%PDF|\x89PNG|\xff\xd8\xff|\x1f\x8b": "a PDF, a picture or an archive",
    rb"GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|....ftyp": "a picture or a film",
    rb"Rar!|7z\xbc\xaf|BZh\d1AY|\xfd7zXZ": "an archive",
    rb"SQLite format|....Standard (Jet|ACE) DB": "a database",
}
OTHER_TEXTS = {
    r"\{\\rtf": "an RTF document",
    r"<(!doctype html|html|table|head|body|meta)\b": "a web page",
    r"<(\?xml|[\w:]+( [^<>]*=[^<>]*)?>\s*<)": "an XML file",
    r'(\[\s*)?\{\s*"|\[\s*\[': "a JSON file",
}


class TableError(ValueError):
    """The message names the row, the column and the cause."""


def not_a_table(kind: str) -> TableError:
    return TableError(f"This is {kind}, not a table that Hardpan reads. Save its rows as CSV or XLSX.")


def decode(content: bytes, code_page: str = "") -> str:
    """`code_page` counts only for a file that is not Unicode."""
    for start, kind in OTHER_FILES.items():
        if re.match(start, content, re.DOTALL):
            raise not_a_table(kind)
    encoding = next((name for mark, name in MARKS if content.startswith(mark)), "")
    head = content[:4000]
    if not encoding and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as problem:
        if encoding:
            raise TableError(f"This file starts as {encoding} text, but is damaged or cut short.") from problem
        text = _decode_as(content, page) if (page := code_page or _east_asian(content)) else decode_european(content)
    text = text.rstrip("\0\x1a")
    if len(re.findall("[\0-\x08\x0e-\x1a]", text[:4000])) > 2 + len(text[:4000]) / 50:
        raise TableError("This is not a text file or a workbook. Save it as CSV or XLSX.")
    for pattern, kind in OTHER_TEXTS.items():
        if re.match(pattern, text[:4000].lstrip(), re.IGNORECASE):
            raise not_a_table(kind)
    return text.replace("\0", "")


def _decode_as(content: bytes, page: str) -> str:
    try:
        return content.decode(page)
    except UnicodeDecodeError as problem:
        row = content.count(b"\n", 0, problem.start) + 1
        raise TableError(f"Row {row} is not {CODE_PAGES[page]} text. Choose another code page.") from problem


def _east_asian(content: bytes) -> str:
    """The code page in which it reads as everyday characters. Empty if there is none; asks if there are several."""
    shares, letters = {}, {}
    for page, everyday in EVERYDAY.items():
        try:
            text = content.decode(page)[:200_000]
        except UnicodeDecodeError:
            continue
        letters[page] = set(re.findall("[^\x00-\x7f]", text))
        common = {each for each in letters[page] if re.fullmatch(everyday, each.encode(page, "replace"), re.DOTALL)}
        # A western °C or ’s makes one such character too, but it takes a letter with it.
        words = re.findall("[^\x00-\x7f]{2,}|(?<![A-Za-z])[^\x00-\x7f](?![A-Za-z])", text)
        if any(common & set(word) and (len(word) > 1 or word.encode(page, "replace")[-1] > 0x9F) for word in words):
            shares[page] = len(common) / len(letters[page])
    best = [page for page, share in shares.items() if share >= max(0.5, max(shares.values()) - 0.1)]
    # Hangul fills only the first half of the block that Chinese and Japanese use, and they do not keep to it.
    if shares.get("cp949") == 1 and len(letters["cp949"]) >= 12:
        return "cp949"
    if len(best) > 1 or (best and shares[best[0]] < 0.8):
        names = " or ".join(f"{CODE_PAGES[page]} ({page})" for page in best)
        raise TableError(f"This text may be {names}. Choose its code page (--code-page), or save it as UTF-8.")
    return best[0] if best else ""


def decode_european(content: bytes) -> str:
    """Windows-1252, which North American and western European spreadsheets write, unless it reads as a mess."""
    from charset_normalizer import from_bytes

    mixed = content.decode("utf-8", "surrogateescape")
    strays = re.compile("[\udc80-\udcff]")
    if len(re.findall("[\x80-\ud7ff]", mixed)) > len(strays.findall(mixed)):
        # UTF-8 with a few letters pasted in from an older file.
        return strays.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), mixed)
    try:
        western = content.decode("cp1252")
    except UnicodeDecodeError:
        western = ""
    odd = re.search("[^\x00-\x7f]{3}|[A-Za-z][‚ƒ„†‡ˆ‰‹¹¾¿½¼£¥][A-Za-z]|[a-z][ŠŒŽŸ³][a-z]", western)
    if western and not odd:
        return western
    guess = from_bytes(content, cp_isolation=["cp1252", "cp1250", "cp1251", "cp850", "mac_roman"]).best()
    return str(guess) if guess else western or content.decode("latin-1")
