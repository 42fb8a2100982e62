"""Sieve sizes. An inch sieve goes by a round metric figure: ½ in is the 12.5 mm sieve, not 12.7."""

from labsite.worksheet.exact import Exact

ROUND_MM = {"4.7625": "4.75", "9.525": "9.5", "12.7": "12.5", "19.05": "19", "25.4": "25", "38.1": "37.5", "50.8": "50"}


def nominal_mm(size_mm: Exact) -> Exact:
    return next((Exact(nominal) for exact, nominal in ROUND_MM.items() if size_mm == Exact(exact)), size_mm)
