from proctor.models.curve import Curve, SuppliedCurve
from proctor.models.index_tests import AtterbergTest, SieveTest
from proctor.models.one_point import OnePoint
from proctor.models.proctor import AashtoProctor, Proctor
from proctor.models.sample import Sample

__all__ = ["AashtoProctor", "AtterbergTest", "Curve", "OnePoint", "Proctor", "Sample", "SieveTest", "SuppliedCurve"]
