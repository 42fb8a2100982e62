"""The sets of methods that a project starts from. A blank cites the method's own standard."""

from labsite.records.working.registry import Preset


def _with(*keys: str, **cited: str) -> dict[str, str]:
    return dict.fromkeys((*keys, "curve"), "") | cited


PRESETS = {
    "Alberta": Preset(_with("ATT-8", "ATT-23", "ATT-19", "ATT-20", nuclear="ATT-11"), needs_correlation=True),
    "North Dakota": Preset(_with("ND-T-191", "ND-D-2167", "T-99", "T-180", nuclear="AASHTO T 310")),
    "AASHTO": Preset(_with("T-99", "T-180", nuclear="AASHTO T 310", D1556="AASHTO T 191")),
    "ASTM": Preset(_with("D1556", "D2167", "D2937", "D698", "D1557", nuclear="ASTM D6938")),
}
