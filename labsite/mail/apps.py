from django.apps import AppConfig


class MailConfig(AppConfig):
    name = "labsite.mail"

    def ready(self) -> None:
        from labsite.mail.outbox import send_next
        from labsite.worker import CHORES

        CHORES.append(send_next)
