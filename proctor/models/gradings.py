"""What one sieve analysis says of a soil, whether it gives sieves or only the fractions that another lab reported."""

from labsite.records.models import Record
from labsite.worksheet.exact import BLANK, Exact
from proctor.methods import grading, sieve
from proctor.methods.grading import Grading, Parting


def most_apart(test: Record) -> Exact:
    return Exact(test.worked.readings.get(sieve.MOST_APART.name, sieve.MOST_APART.default))


def sieves_of(test: Record) -> Grading:
    rows = [row for row in test.worked.row_figures if "passing_pct" in row]
    return sorted(((row.exact("size_mm"), row.exact("passing_pct")) for row in rows), key=lambda it: -float(it[0]))


def parting_of(test: Record) -> Parting:
    """Fractions that name no sizes are compared as if they were parted as USCS parts them."""
    return grading.BS_PARTING if test.worked.readings.get("reported_parted_at") == sieve.BS else grading.USCS_PARTING


def fractions_of(test: Record, parting: Parting) -> dict[str, Exact]:
    """Gives its fractions at these sizes, as far as it can tell them. Where gravel is given alone, cobbles are 0."""
    if points := sieves_of(test):
        shares = grading.fractions(points, parting)
    else:
        is_comparable = parting_of(test) == parting
        shares = {line.name: test.figures.exact(line.name) if is_comparable else BLANK for line in sieve.FRACTIONS}
    return shares | {"cobbles_pct": shares["cobbles_pct"].otherwise(0 * shares["gravel_pct"])}


def claimed_by(test: Record) -> Grading:
    """Gives its sieves, or else the points that its fractions imply."""
    if points := sieves_of(test):
        return points
    cobbles, gravel, sand, fines = fractions_of(test, parting := parting_of(test)).values()
    shares = (100 - cobbles, (100 - cobbles - gravel).otherwise(sand + fines), fines)
    return [(Exact(size), share) for size, share in zip(parting, shares, strict=True) if share.known]


def grading_of(test: Record) -> Grading:
    """Gives the points that join its sample's curve: its sieves, or fractions that are parted as USCS parts them.

    Fractions with no cobbles do not say how large the gravel is, so they give no point at 75 mm.
    """
    if (points := sieves_of(test)) or test.worked.readings.get("reported_parted_at") != sieve.USCS:
        return points
    return [point for point in claimed_by(test) if point != (Exact(grading.COBBLES_MM), Exact(100))]
