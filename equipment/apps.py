from django.apps import AppConfig


class EquipmentConfig(AppConfig):
    name = "equipment"

    def ready(self) -> None:
        from equipment import models
        from equipment.methods import cylinder_chart, mold_volume, pressure_gauge
        from labsite.records.registry import register

        register(cylinder_chart.METHOD, models.CylinderChart)
        register(pressure_gauge.METHOD, models.PressureCalibration)
        register(mold_volume.METHOD, models.MoldCalibration)
