from django.apps import AppConfig


class StatusConfig(AppConfig):
    name = "labsite.status"

    def ready(self) -> None:
        from labsite.status import alerts, comparing, nightly, pulse
        from labsite.worker import DUTIES, Duty

        DUTIES.extend(
            [Duty(pulse.beat, pulse.EVERY.total_seconds()), Duty(nightly.run_if_due, 3), Duty(alerts.watch, 30)]
        )
        DUTIES.append(Duty(comparing.run_if_due, 30))
