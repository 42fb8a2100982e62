from django.apps import AppConfig


class ProctorConfig(AppConfig):
    name = "proctor"

    def ready(self) -> None:
        from labsite.records.registry import register
        from proctor import models
        from proctor.methods import att_23, supplied, zav

        register(att_23.METHOD, models.Proctor)
        register(supplied.METHOD, models.SuppliedCurve)
        register(zav.METHOD)
