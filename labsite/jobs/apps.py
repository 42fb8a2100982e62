from django.apps import AppConfig


class JobsConfig(AppConfig):
    name = "labsite.jobs"

    def ready(self) -> None:
        from labsite.jobs.running import forget_old_job, run_next
        from labsite.worker import CHORES

        CHORES.extend([run_next, forget_old_job])
