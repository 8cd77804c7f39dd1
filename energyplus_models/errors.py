"""What can go wrong with a model or the engine."""

from collections.abc import Iterable


class ModelError(ValueError):
    """A model, a weather file or an installation that cannot be used. The message names the place and the remedy."""


class UnknownNameError(ModelError):
    """A name that is not among `choices`."""

    def __init__(self, message: str, name: str, choices: Iterable[str]) -> None:
        super().__init__(message)
        self.name = name
        self.choices = list(choices)


class EngineError(RuntimeError):
    """The engine stopped after it had begun to simulate."""
