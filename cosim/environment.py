"""A study as a Gymnasium environment. It needs the `learning` extra."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from cosim.errors import InputError, suggest
from cosim.live.running import LiveRun, start
from cosim.results.folder import Results
from energyplus_models.editing.steering import is_engines

try:
    import gymnasium
except ModuleNotFoundError:
    raise ImportError(
        'This needs the `learning` extra. In the folder of geocosim, run: pip install ".[learning]"'
    ) from None

Vector: TypeAlias = np.typing.NDArray[np.float64]
HOUR_OF_DAY = "hour_of_day"


class Environment(gymnasium.Env[Vector, Vector]):
    """An episode is the whole study. `actions` gives each control its range, and an action's -1 and 1 are its ends.

    `observations` are outputs, variables of the engine or "hour_of_day", with or without ranges. `reward` takes all
    that was seen after a step, the controls' values included. `reset` takes one period as the study has it, so that
    there is something to observe.
    """

    def __init__(
        self,
        study: str | os.PathLike[str],
        *,
        observations: Sequence[str] | Mapping[str, tuple[float, float]],
        actions: Mapping[str, tuple[float, float]],
        reward: Callable[[dict[str, float]], float],
        period: int | None = None,
        overrides: Mapping[str, Any] | None = None,
    ) -> None:
        self._study, self._overrides, self._reward, self._period = study, overrides, reward, period
        self._observed, self._controls = list(observations), list(actions)
        self._lowest, self._highest = np.array(list(actions.values()), float).reshape(-1, 2).T
        if not (self._observed and self._controls and (self._lowest < self._highest).all()):
            raise InputError("Name at least one observation, and give each action a range from low to high.")
        ranges = observations if isinstance(observations, Mapping) else dict.fromkeys(observations, (-1e12, 1e12))
        self._ranges = np.array(list(ranges.values()), float).T
        self.observation_space = gymnasium.spaces.Box(*self._ranges, dtype=np.float64)
        self.action_space = gymnasium.spaces.Box(-1.0, 1.0, (len(actions),), np.float64)
        self._run: LiveRun | None = None

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Vector, dict[str, Any]]:
        """Begin the study anew. `options` are further overrides, such as another `study.start`."""
        super().reset(seed=seed)
        self.close()
        variables, overrides = list(filter(is_engines, self._observed)), {**(self._overrides or {}), **(options or {})}
        self._run = start(self._study, controls=self._controls, observe=variables, overrides=overrides)
        known = [*self._run.outputs, HOUR_OF_DAY]
        for name in (name for name in self._observed if name not in known):
            self.close()
            raise InputError(f'The study has no output "{name}" to observe.{suggest(name, known)}')
        middles = dict(zip(self._controls, ((self._lowest + self._highest) / 2).tolist(), strict=True))
        return self._advance({name: middles[name] for name in self._run.needed_controls})

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        """Hold the controls for one period. The episode is truncated at the study's end."""
        if np.shape(action) != self._lowest.shape:
            raise InputError(f"An action must have {len(self._controls)} numbers, not the shape {np.shape(action)}.")
        values = self._lowest + (np.clip(action, -1, 1) + 1) / 2 * (self._highest - self._lowest)
        observation, seen = self._advance(dict(zip(self._controls, values.tolist(), strict=True)))
        return observation, float(self._reward(seen)), False, self._running().finished, seen

    def _advance(self, controls: dict[str, float]) -> tuple[Vector, dict[str, Any]]:
        run = self._running()
        seen = run.step(min(self._period or run.step_size, run.remaining or run.step_size), controls) | controls
        seen[HOUR_OF_DAY] = run.elapsed / 3600 % 24
        return np.clip([seen[name] for name in self._observed], *self._ranges), seen

    def _running(self) -> LiveRun:
        if self._run is None:
            raise InputError("Call `reset` first.")
        return self._run

    def results(self) -> Results:
        """Return the results of an episode that has reached its end."""
        return self._running().results()

    def close(self) -> None:
        if self._run:
            self._run.close()
        self._run = None
