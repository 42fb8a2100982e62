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


def test_a_chore_that_fails_is_logged_and_stops_no_other(monkeypatch, caplog):
    monkeypatch.setattr(worker, "CHORES", [lambda: 1 / 0, lambda: True])
    assert worker.work_once()
    assert "ZeroDivisionError" in caplog.text
