"""A field test that names a sample is judged by that sample's curve."""

import pytest

from density.demo.figures import FIGURE_2 as PROCTOR
from labsite.records.models import State
from tests.bench import codes


@pytest.fixture
def soils(bench):
    """Two samples, each with its curve."""
    samples = [
        bench.enter("sample", bench.project, 30, {"source": "Pit", "description": s}) for s in ("Sand", "Gravel")
    ]
    return [(each, bench.proctor(logged_sample=each)) for each in samples]


def test_a_curve_that_is_not_the_named_samples_warns(bench, soils):
    (sand, sands_curve), (gravel, _) = soils

    def warns(sample, curve):
        return "curve-not-of-sample" in codes(bench.shot("2005", State.DRAFT, logged_sample=sample, curve=curve))

    assert [warns(gravel, sands_curve), warns(sand, sands_curve), warns(sand, bench.curve)] == [True, False, True]
    renamed = bench.correct(sand, 1, "A slip.", {"description": "Fine sand"})
    assert not warns(renamed, sands_curve)


def test_a_tests_own_one_point_is_of_its_soil(bench, soils):
    test = bench.balloon(State.DRAFT, logged_sample=soils[0][0])
    run = {name: value for name, value in PROCTOR.items() if name.startswith("runs-1-")}
    bench.enter("ATT-20", bench.project, 2, {"mold": bench.mold, **run}, State.DRAFT, test=test.uid)
    assert ["curve-not-of-sample" in codes(each) for each in (test, test.specific())] == [True, False]


def test_correcting_the_sample_takes_the_new_samples_curve(bench, soils):
    (sand, sands_curve), (gravel, gravels_curve) = soils
    test = bench.shot("2005", logged_sample=sand, curve="")
    corrected = bench.correct(test, 1, "It was the gravel.", {"logged_sample": str(gravel.pk)})
    assert (test.curve_id, corrected.curve_id) == (sands_curve.pk, gravels_curve.pk)
