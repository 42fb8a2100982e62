from django.apps import AppConfig


class ProctorConfig(AppConfig):
    name = "proctor"

    def ready(self) -> None:
        from equipment.models.items import OTHER_LIMITS
        from labsite.records.working.registry import register
        from proctor import lab_report, models  # noqa: F401 (it says how a lab report is made)
        from proctor.methods import (
            aashto,
            astm,
            att_19,
            att_20,
            att_23,
            classification,
            oversize,
            point_check,
            sample,
            supplied,
            zav,
        )
        from proctor.models.index_tests import INDEX_TESTS

        register(att_23.METHOD, models.Proctor)
        register(att_19.METHOD, models.Proctor)
        register(att_20.METHOD, models.OnePoint)
        register(aashto.T_99, models.AashtoProctor)
        register(aashto.T_180, models.AashtoProctor)
        register(astm.D698, models.AashtoProctor)
        register(astm.D1557, models.AashtoProctor)
        register(supplied.METHOD, models.SuppliedCurve)
        models.Sample.add_wanted_columns(wanted := [model.wanted_line() for model in INDEX_TESTS])
        register(sample.wanting(wanted), models.Sample)
        for model in INDEX_TESTS:
            register(model.METHOD, model)
        register(classification.METHOD)
        OTHER_LIMITS.append(point_check.MOST_OFF)
        register(zav.METHOD)
        register(oversize.METHOD)
