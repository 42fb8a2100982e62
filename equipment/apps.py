from django.apps import AppConfig


class EquipmentConfig(AppConfig):
    name = "equipment"

    def ready(self) -> None:
        from equipment import book, marking, models  # noqa: F401 (two of them register a job and receivers)
        from equipment.methods import (
            balance_check,
            balloon_check,
            container_volume,
            cylinder_chart,
            drive_cylinder,
            mold_volume,
            oven_check,
            pressure_gauge,
            rammer_check,
            sand_calibration,
            sieve_check,
        )
        from labsite.records.working.registry import register

        register(cylinder_chart.METHOD, models.CylinderChart)
        register(pressure_gauge.METHOD, models.PressureCalibration)
        register(balloon_check.METHOD, models.BalloonCheck)
        register(mold_volume.METHOD, models.MoldCalibration)
        register(rammer_check.METHOD, models.RammerCheck)
        register(sand_calibration.METHOD, models.SandCalibration)
        register(container_volume.METHOD, models.ContainerCalibration)
        register(drive_cylinder.METHOD, models.DriveCylinderCalibration)
        register(balance_check.METHOD, models.BalanceCheck)
        register(oven_check.METHOD, models.OvenCheck)
        register(sieve_check.METHOD, models.SieveCheck)
