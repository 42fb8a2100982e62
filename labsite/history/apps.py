from django.apps import AppConfig


class HistoryConfig(AppConfig):
    name = "labsite.history"

    def ready(self) -> None:
        from simple_history.signals import post_create_historical_record, pre_create_historical_record

        from labsite.history import lines
        from labsite.records.guarding import guards

        lines.register_sorts()
        pre_create_historical_record.connect(lines.fill_in)
        post_create_historical_record.connect(lines.seal_line)
        guards.SOURCES.append(lines.history_guards)
