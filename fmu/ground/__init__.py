"""Ground heat exchangers."""

from fmu.ground.borefield import Borefield
from fmu.ground.buried_tank import BuriedTank
from fmu.ground.wave import GroundWave

__all__ = ["Borefield", "BuriedTank", "GroundWave"]
KINDS = {"borefield": Borefield, "buried_tank": BuriedTank, "ground_wave": GroundWave}
