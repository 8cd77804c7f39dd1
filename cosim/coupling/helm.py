"""In the engine's process: between two of the zones' steps, show controllers the model and pass on what they set."""

import ctypes
import math

import numpy as np

from cosim.clock import HOUR
from cosim.coupling import records
from cosim.errors import InputError
from cosim.master.master import Master
from energyplus_models.editing.steering import Steering
from energyplus_models.engine import WEATHER_RUN, Engine, Point
from fmu.slave import native

OWN_SETPOINT_MISSED = "building.own_setpoint_missed"
_STATE, _INT, _DOUBLE = ctypes.c_void_p, ctypes.c_int, ctypes.c_double
_IS_OFF = ctypes.CFUNCTYPE(_INT, _STATE, ctypes.c_int64, ctypes.c_int64, _DOUBLE, ctypes.c_int64)


class Helm:
    """`bridge` is the address of the bridge's record. `error` is what made it stop the engine."""

    def __init__(self, engine: Engine, master: Master, steering: Steering, bridge: int) -> None:
        self._engine, self._master, self._steering, self._bridge = engine, master, steering, bridge
        self.error: Exception | None = None
        self._get = ctypes.CFUNCTYPE(_DOUBLE, _STATE, _INT)(engine.address("getVariableValue"))
        self._set = ctypes.CFUNCTYPE(None, _STATE, _INT, _DOUBLE)(engine.address("setActuatorValue"))
        self._actuators: list[tuple[int, int]] = []
        self._variables: list[tuple[int, int]] = []
        self._zones = np.full(len(steering.zones), records.ABSENT, records.THERMOSTAT)
        self._ready, self._elapsed = False, 0.0
        if steering.zones:
            self._is_off = _IS_OFF(
                native.load("cosim.coupling.comfort:any_zone_is_off", (records.BRIDGE, int, int, float, int))
            )
        for point in [*steering.variables.values(), *(point for zone in steering.zones for point in zone.values())]:
            engine.request(point)
        engine.register("callbackBeginNewEnvironment", self._begin)
        engine.register("callbackAfterNewEnvironmentWarmupComplete", self._pause)
        engine.register("callbackEndOfZoneTimeStepAfterZoneReporting", self._pause)

    def _begin(self) -> None:
        try:
            if not self._ready and not self.error and self._engine.call("apiDataFullyReady"):
                self._look_up()
                self._ready = True
            self._actuate()
        except Exception as error:  # It cannot be raised through the engine.
            self._stop(error)

    def _look_up(self) -> None:
        def handle(name: str, point: Point) -> int:
            if (found := self._engine.find(point)) is None:
                listing = "Output:VariableDictionary" if point.kind == "variable" else "Output:EnergyManagementSystem"
                raise InputError(f'The model has no "{name}". With an {listing} object, EnergyPlus lists those it has.')
            return found

        slots, controls, steering = self._master.layout.slots, self._master.plant.controls, self._steering
        self._actuators = [(handle(*item), slots[controls[item[0]].slot]) for item in steering.actuators.items()]
        self._variables = [(handle(*item), slots[item[0]]) for item in steering.variables.items()]
        for row, points in zip(self._zones, steering.zones, strict=True):
            for role, point in points.items():
                row[role] = records.ABSENT if (found := self._engine.find(point)) is None else found

    def _pause(self) -> None:
        """A step of the run period shows by the master's clock having moved."""
        elapsed = self._master.elapsed
        try:
            if elapsed > self._elapsed:
                self._judge_comfort(elapsed)
            elif elapsed or not self._ready or self.error:
                return
            elif self._engine.call("kindOfSim") != WEATHER_RUN or self._engine.call("warmupFlag"):
                self._actuate()
                return
            for handle, slot in self._variables:
                self._master.values[slot] = self._get(self._engine.state, handle)
            self._elapsed = elapsed
            self._master.sample(elapsed)
            self._actuate()
        except Exception as error:
            self._stop(error)

    def _judge_comfort(self, elapsed: float) -> None:
        steering, zones = self._steering, self._zones
        if len(zones) and self._is_off(
            self._bridge, zones.ctypes.data, len(zones), steering.tolerance, not steering.has_people
        ):
            self._master.add_to_hour(int(self._elapsed // HOUR), OWN_SETPOINT_MISSED, (elapsed - self._elapsed) / HOUR)

    def _actuate(self) -> None:
        for handle, slot in self._actuators:
            if math.isnan(value := self._master.values[slot]):
                self._engine.call("resetActuator", handle)
            else:
                self._set(self._engine.state, handle, value)

    def _stop(self, error: Exception) -> None:
        self.error = self.error or error
        self._engine.call("stopSimulation")
