import threading

import pytest

from labsite import worker
from labsite.jobs import running
from labsite.jobs.models import Job
from labsite.records.life import reworking
from labsite.records.models import Record, State


class Panic(BaseException):
    """As a compiled library raises."""


@pytest.fixture
def chores(monkeypatch):
    monkeypatch.setattr(worker, "PAUSE_SECONDS", 0.01)
    monkeypatch.setattr(worker, "DUTIES", [])
    monkeypatch.setattr(worker, "CHORES", [])
    return worker.CHORES


def test_one_chore_does_not_wait_for_another(chores):
    mailed, waits = threading.Event(), []
    chores += [lambda: waits.append(mailed.wait(timeout=20)), mailed.set]
    assert (worker.work(lambda: not waits), waits[0]) == (True, True)


@pytest.mark.parametrize("problem", [ZeroDivisionError, Panic])
def test_a_chore_that_fails_is_logged_and_tried_again(chores, caplog, problem):
    tries = []

    def chore():
        tries.append(1)
        if len(tries) == 1:
            raise problem

    chores.append(chore)
    assert (worker.work(lambda: len(tries) < 2), problem.__name__ in caplog.text) == (True, True)


def test_a_chore_that_is_stuck_ends_the_worker(chores, monkeypatch):
    monkeypatch.setattr(worker, "STUCK_SECONDS", 0.05)
    chores.append((freed := threading.Event()).wait)
    assert worker.work(lambda: True) is False
    freed.set()


def test_a_job_that_panics_fails_and_the_next_one_runs(bench, monkeypatch):
    def panic(job):
        raise Panic

    monkeypatch.setattr(running, "MAKERS", {"panic": panic, "calm": lambda job: running.Product()})
    for name in running.MAKERS:
        running.start_job(bench.admin, name, name)
    bench.finish_jobs()
    assert list(Job.objects.order_by("pk").values_list("state", flat=True)) == ["failed", "done"]


def test_a_move_works_only_a_few_drafts_again_and_leaves_the_rest_to_the_worker(bench, monkeypatch):
    monkeypatch.setattr(reworking, "AT_ONCE", 2)
    tests = [bench.shot(2005, state) for state in (State.DRAFT, State.DRAFT, State.DRAFT, State.SUBMITTED)]

    def listed():
        return [Record.objects.get(pk=test.pk).headline for test in tests]

    bench.correct(bench.curve, 0, "Misread.", {"peak_max_dry_density": "1700"})
    assert listed() == ["98.8 %", "100.0 %", "100.0 %", "98.8 %"]
    assert bench.move("submit", tests[1], by=bench.technician).headline == "98.8 %"
    bench.finish_jobs()
    assert listed() == ["98.8 %"] * 4
