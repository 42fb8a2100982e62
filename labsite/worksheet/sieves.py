"""Sieve sizes. An inch sieve goes by a round metric figure: ½ in is the 12.5 mm sieve, not 12.7."""

from labsite.worksheet.exact import Exact

ROUND_MM = {"4.7625": "4.75", "9.525": "9.5", "12.7": "12.5", "19.05": "19", "25.4": "25", "38.1": "37.5", "50.8": "50"}
# ASTM E11, by the opening in mm.
US_NAMES = {
    **{"75": "3 in", "63": "2½ in", "50": "2 in", "37.5": "1½ in", "25": "1 in", "19": "¾ in", "12.5": "½ in"},
    **{"9.5": "⅜ in", "6.3": "¼ in", "4.75": "No. 4", "2.36": "No. 8", "2": "No. 10", "1.18": "No. 16"},
    **{"0.85": "No. 20", "0.6": "No. 30", "0.425": "No. 40", "0.3": "No. 50", "0.25": "No. 60", "0.18": "No. 80"},
    **{"0.15": "No. 100", "0.106": "No. 140", "0.075": "No. 200"},
}


def nominal_mm(size_mm: Exact) -> Exact:
    return next((Exact(nominal) for exact, nominal in ROUND_MM.items() if size_mm == Exact(exact)), size_mm)


def us_sieve(size_mm: str) -> str:
    """Its name in a US lab, such as No. 200. One that has none keeps its size."""
    return US_NAMES.get(f"{float(size_mm):g}", f"{size_mm} mm")
