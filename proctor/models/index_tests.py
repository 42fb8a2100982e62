"""The kinds of test that are made on a sample. The app registers each that is listed here."""

from proctor.models.atterberg import AtterbergTest as AtterbergTest
from proctor.models.atterberg import AtterbergTrial as AtterbergTrial
from proctor.models.bench import IndexTest as IndexTest
from proctor.models.moisture import MoistureTest
from proctor.models.rock_gravity import RockGravityTest
from proctor.models.sieve import SieveRow as SieveRow
from proctor.models.sieve import SieveTest as SieveTest
from proctor.models.specific_gravity import SpecificGravityTest

INDEX_TESTS: tuple[type[IndexTest], ...] = (
    SieveTest,
    AtterbergTest,
    MoistureTest,
    SpecificGravityTest,
    RockGravityTest,
)
