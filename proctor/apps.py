from django.apps import AppConfig


class ProctorConfig(AppConfig):
    name = "proctor"

    def ready(self) -> None:
        from labsite.records.working.registry import register
        from proctor import models
        from proctor.methods import aashto, astm, att_19, att_20, att_23, oversize, supplied, zav

        register(att_23.METHOD, models.Proctor)
        register(att_19.METHOD, models.Proctor)
        register(att_20.METHOD, models.OnePoint)
        register(aashto.T_99, models.AashtoProctor)
        register(aashto.T_180, models.AashtoProctor)
        register(astm.D698, models.AashtoProctor)
        register(astm.D1557, models.AashtoProctor)
        register(supplied.METHOD, models.SuppliedCurve)
        register(zav.METHOD)
        register(oversize.METHOD)
