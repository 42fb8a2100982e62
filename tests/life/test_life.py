"""A lab's life: honest acts in a seeded order, with an oracle of its own after each.

LIFE_SEEDS (such as `3` or `1-20,44`) and LIFE_STEPS choose a longer run, and `-k` a lab. With LIFE_COLLECT=1 a walk
goes on after a fault. A failure prints the seed and the acts so far.
"""

import json
import os

import pytest

from labsite.records.working.registry import KINDS
from tests.life import readings
from tests.life.walk import LIVELY, LIVELY_ON_LOTS
from tests.sites import ROOT

STORED = {
    "release-1": ROOT / "tests/stored/release-1.zip",
    "release-2": ROOT / "tests/stored/release-2.zip",
    "edges": ROOT / "tests/stored/edges/release-1.zip",
}
SHORT_RUN = {"empty": (1, 14), "release-1": (2, 10), "release-2": (3, 10), "edges": (4, 16), "lots": (1, 30)}
"""By lab: the seed, and how many steps. `lots` is an empty lab whose walk keeps to lots and their reports."""


def walks():
    spans = [span.split("-") for span in os.environ.get("LIFE_SEEDS", "").split(",") if span]
    seeds = [seed for span in spans for seed in range(int(span[0]), int(span[-1]) + 1)]
    for lab, (usual_seed, steps) in SHORT_RUN.items():
        for seed in seeds or [usual_seed]:
            yield pytest.param(lab, seed, int(os.environ.get("LIFE_STEPS", steps)), id=f"{lab}-seed-{seed}")


def test_the_acts_cover_every_kind():
    assert set(KINDS) == readings.KNOWN


@pytest.mark.parametrize(("lab", "seed", "steps"), list(walks()))
def test_every_result_stays_true(lab, seed, steps, site, made_once, request):
    if stored := STORED.get(lab, ""):
        site.copy_of(made_once(f"life_{lab.replace('-', '_')}", lambda made: made.run("restore", stored)))
    else:
        site.copy_of(request.getfixturevalue("migrated"))
    site.environment["PYTHONPATH"] = str(ROOT)
    arguments = (seed, steps, str(stored), bool(os.environ.get("LIFE_COLLECT")), lab == "lots")
    done = site.run("shell", "-v0", "-c", f"from tests.life.walk import main; main{arguments}", timeout=None)
    walk = json.loads(done.stdout.splitlines()[-1])

    story = [f"{number}. {step}" for number, step in enumerate(walk["steps"])]
    faults = [f"Step {fault['step']}, {fault['kind']}: {fault['words']}" for fault in walk["faults"]]
    again = f"To repeat it: LIFE_SEEDS={seed} LIFE_STEPS={steps} ./run test tests/life -k {lab}"
    if faults:
        pytest.fail("\n".join([*story, "", *faults, done.stderr, again]), pytrace=False)
    wanted = [*LIVELY, *(() if stored else (f"approved {kind}" for kind in KINDS))]
    wanted = LIVELY_ON_LOTS if lab == "lots" else wanted
    assert not [each for each in wanted if each not in walk["tally"]], "\n".join(["The walk was idle.", *story])
