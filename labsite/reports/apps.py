from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "labsite.reports"

    def ready(self) -> None:
        from labsite.records import guards
        from labsite.reports.guards import report_guards

        guards.SOURCES.append(report_guards)
