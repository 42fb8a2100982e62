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
            atterberg,
            classification,
            oversize,
            point_check,
            sample,
            sieve,
            supplied,
            zav,
        )

        register(att_23.METHOD, models.Proctor)
        register(att_19.METHOD, models.Proctor)
        register(att_20.METHOD, models.OnePoint)
        register(aashto.T_99, models.AashtoProctor)
        register(aashto.T_180, models.AashtoProctor)
        register(astm.D698, models.AashtoProctor)
        register(astm.D1557, models.AashtoProctor)
        register(supplied.METHOD, models.SuppliedCurve)
        register(sample.METHOD, models.Sample)
        register(sieve.METHOD, models.SieveTest)
        register(atterberg.METHOD, models.AtterbergTest)
        register(classification.METHOD)
        OTHER_LIMITS.append(point_check.MOST_OFF)
        register(zav.METHOD)
        register(oversize.METHOD)
