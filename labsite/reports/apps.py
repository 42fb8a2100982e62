from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "labsite.reports"

    def ready(self) -> None:
        from labsite.mail.outbox import too_large
        from labsite.records.guarding import guards
        from labsite.records.life.signals import moved
        from labsite.reports.delivery import body_with_link
        from labsite.reports.guards import report_guards
        from labsite.reports.issuing import note_late_failure

        guards.SOURCES.append(report_guards)
        moved.connect(note_late_failure)
        too_large.connect(body_with_link)
