from django.apps import AppConfig


class DensityConfig(AppConfig):
    name = "density"

    def ready(self) -> None:
        from density import areas, models, notices, presets, specifications  # noqa: F401 (two of them have their rows sealed)
        from density.coverage.carrying_over import carry_over_spacing
        from density.exchange import jobs  # noqa: F401 (it registers its background jobs)
        from density.failures import failure_faults, note_waiting_failures, settle_after, settle_all
        from density.guards import field_test_guards, specification_guards
        from density.methods import astm, att_8, coverage_sheet, gauge_checks, nd_d_2167, nd_t_191, nuclear, visit
        from density.models.correlation import mark_after_curve
        from density.reports import checks, composing, final, lift_means, lot_statements  # noqa: F401 (each registers itself)
        from density.reports.statements import FAILURES
        from labsite.backups import verifying
        from labsite.records.guarding import guards
        from labsite.records.life.signals import migrated, moved, reworked
        from labsite.records.working.registry import PRESETS, register
        from labsite.reports.statements import TOPICS

        register(att_8.METHOD, models.BalloonTest)
        register(nd_t_191.METHOD, models.SandConeTest)
        register(nd_d_2167.METHOD, models.DakotaBalloonTest)
        register(nuclear.METHOD, models.NuclearTest)
        register(gauge_checks.CALIBRATION, models.GaugeCalibration)
        register(gauge_checks.STANDARD_COUNT, models.StandardCount)
        register(gauge_checks.LEAK_TEST, models.LeakTest)
        register(astm.D1556, models.SandConeTest)
        register(astm.D2167, models.AstmBalloonTest)
        register(astm.D2937, models.DriveCylinderTest)
        for model in (models.GaugeCorrelation, models.MicrowaveCorrelation):
            register(model.METHOD, model)
        register(visit.METHOD, models.Visit)
        register(coverage_sheet.METHOD)
        PRESETS.update(presets.PRESETS)
        moved.connect(settle_after)
        moved.connect(mark_after_curve)
        moved.connect(notices.after_move)
        reworked.connect(notices.after_rework)
        migrated.connect(settle_all)
        migrated.connect(note_waiting_failures)
        migrated.connect(carry_over_spacing)
        TOPICS.append(FAILURES)
        verifying.CHECKS.append(failure_faults)
        guards.SOURCES.extend([field_test_guards, specification_guards])
