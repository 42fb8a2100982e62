from django.apps import AppConfig


class DensityConfig(AppConfig):
    name = "density"

    def ready(self) -> None:
        from density import models, specifications  # noqa: F401 (it has its revisions sealed)
        from density.exchange import jobs  # noqa: F401 (it registers its background jobs)
        from density.failures import failure_faults, settle_after, settle_all
        from density.guards import field_test_guards, specification_guards
        from density.methods import att_8, nd_d_2167, nd_t_191, nuclear
        from density.reports import composing  # noqa: F401 (it registers its background jobs)
        from labsite.backups import verifying
        from labsite.records.guarding import guards
        from labsite.records.life.signals import moved, upgraded
        from labsite.records.working.registry import register

        register(att_8.METHOD, models.BalloonTest)
        register(nd_t_191.METHOD, models.SandConeTest)
        register(nd_d_2167.METHOD, models.DakotaBalloonTest)
        register(nuclear.METHOD, models.NuclearTest)
        register(nuclear.CALIBRATION, models.GaugeCalibration)
        register(nuclear.STANDARD_COUNT, models.StandardCount)
        moved.connect(settle_after)
        upgraded.connect(settle_all)
        verifying.CHECKS.append(failure_faults)
        guards.SOURCES.extend([field_test_guards, specification_guards])
