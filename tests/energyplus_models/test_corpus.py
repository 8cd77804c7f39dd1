"""A small and varied part of `make corpus`."""

import pytest

from corpus.verdict import judge
from support import from_corpus


@pytest.mark.parametrize(
    ("name", "outcomes"),
    [
        ("8.9/PlantLoadProfile.idf", {"design": "sound", "stand_in": "same"}),
        ("9.2/PackagedTerminalHeatPump.idf", {"design": "sound"}),
        ("9.4/HeatPumpWaterToAirEquationFit.idf", {"stand_in": "same"}),
        ("24.2/FreeCoolingChiller.idf", {"stand_in": "same"}),
        ("24.2/EMSConstantVolumePurchasedAir.idf", {"design": "sound", "stand_in": "no loop"}),
        ("24.2/5ZoneAirCooledWithSlab.idf", {"design": "cannot run"}),
    ],
)
def test_a_model_gets_its_verdict(tmp_path, name, outcomes):
    verdict = judge(from_corpus(tmp_path, name), checks=outcomes)
    assert verdict.outcomes == outcomes, verdict
    assert outcomes.get("stand_in") != "same" or verdict.figures.keys() & {"heating", "cooling"}
