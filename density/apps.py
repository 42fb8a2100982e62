from django.apps import AppConfig


class DensityConfig(AppConfig):
    name = "density"

    def ready(self) -> None:
        from density import models
        from density.methods import att_8
        from labsite.records.registry import register

        register(att_8.METHOD, models.BalloonTest)
