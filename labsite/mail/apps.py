from django.apps import AppConfig


class MailConfig(AppConfig):
    name = "labsite.mail"

    def ready(self) -> None:
        from labsite.mail.outbox import send_next
        from labsite.worker import JOBS

        JOBS.append(send_next)
