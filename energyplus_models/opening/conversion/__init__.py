"""Bring the objects of another version to the engine's.

Objects become drafts, whose fields go by name. The rules of each release in `history` edit those, and `binding` lays
them out for the engine. So only two schemas are loaded, however many releases lie between them.
"""

from energyplus_models.opening.conversion.converter import VERSIONS, convert

__all__ = ["VERSIONS", "convert"]
