import threading

from labsite import worker


def test_one_chore_does_not_wait_for_another(monkeypatch):
    mailed, waits = threading.Event(), []

    def long_report():
        waits.append(mailed.wait(timeout=20))
        return True

    def mail():
        mailed.set()
        return True

    monkeypatch.setattr(worker, "CHORES", [long_report, mail])
    worker.work(lambda: not waits)
    assert waits == [True]


def test_a_chore_that_fails_is_logged_and_tried_again(monkeypatch, caplog):
    divisors = [1, 0]
    monkeypatch.setattr(worker, "CHORES", [lambda: 1 / divisors.pop()])
    monkeypatch.setattr(worker, "PAUSE_SECONDS", 0)
    worker.work(lambda: bool(divisors))
    assert (divisors, "ZeroDivisionError" in caplog.text) == ([], True)
