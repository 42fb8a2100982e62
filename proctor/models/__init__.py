from proctor.models.curve import Curve, SuppliedCurve, SuppliedPoint
from proctor.models.proctor import Proctor, Run

__all__ = ["Curve", "Proctor", "Run", "SuppliedCurve", "SuppliedPoint"]
