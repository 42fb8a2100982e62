from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "labsite.reports"

    def ready(self) -> None:
        from labsite.mail.outbox import too_large
        from labsite.records.guarding import guards
        from labsite.records.life import locking, signals
        from labsite.reports import checking
        from labsite.reports.delivery import body_with_link
        from labsite.reports.guards import report_guards
        from labsite.worker import CHORES

        CHORES.append(checking.check_next)
        guards.SOURCES.append(report_guards)
        locking.BEFORE_COMMIT.append(checking.before_commit)
        signals.moved.connect(checking.mark_after_move)
        signals.doubt_changed.connect(checking.mark_after_doubt)
        signals.migrated.connect(checking.check_earlier_reports)
        too_large.connect(body_with_link)
