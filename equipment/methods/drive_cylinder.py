"""The volume of a drive cylinder."""

from dataclasses import replace

from equipment.methods import container_volume

METHOD = replace(
    container_volume.METHOD,
    key="drive-cylinder-volume",
    name="Drive cylinder calibration",
    title="Volume of a drive cylinder",
)
