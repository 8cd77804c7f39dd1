"""Open anyone's model: read its text, bring it to the engine's version, and expand its templates."""

from energyplus_models.opening.steps import Opened, open_model

__all__ = ["Opened", "open_model"]
