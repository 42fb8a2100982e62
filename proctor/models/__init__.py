from proctor.models.curve import Curve, SuppliedCurve
from proctor.models.one_point import OnePoint
from proctor.models.proctor import AashtoProctor, Proctor

__all__ = ["AashtoProctor", "Curve", "OnePoint", "Proctor", "SuppliedCurve"]
