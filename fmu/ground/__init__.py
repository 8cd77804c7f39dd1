"""Ground heat exchangers."""

from fmu.ground.borefield import Borefield

__all__ = ["Borefield"]
KINDS = {"borefield": Borefield}
