"""Join a master to the engine, in the engine's process."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cosim.clock import HOUR
from cosim.coupling import records
from cosim.coupling.building import CoupledBuilding, external
from cosim.coupling.end_uses import plant_meters
from cosim.coupling.helm import Helm
from cosim.coupling.remote import Caller
from cosim.coupling.replay import hourly_means, replay
from cosim.errors import RunError
from cosim.master.graph import Plant
from cosim.master.master import Master, Recording
from cosim.master.records import MASTER
from energyplus_models.engine import SIZING_RUNS, Engine, Point
from fmu.slave import native

_MOST_STEPS_PER_HOUR = 60


@dataclass(frozen=True)
class Shortfall:
    """The live hours in which a stand-in's loop missed its set point, while it gave nothing or all that it may."""

    idle_hours: float
    full_hours: float


@dataclass
class Bridge:
    """The engine's partner. The first `live_hours` of the plant's calendar are run live, and the rest by replay."""

    user_code: list[Any]
    """Unpickled first, which runs the files that define the user's slaves."""
    plant: Plant
    building: CoupledBuilding
    live_hours: int
    keep_trace: bool
    hourly_replay: bool
    callers_controls: list[str] | None = None
    """Those of a caller who holds the loop."""

    def take_pipes(self, requests: int, answers: int) -> bool:
        self._pipes = requests, answers
        return self.callers_controls is not None

    def attach(self, engine: Engine) -> None:
        self._engine, self._master = engine, Master(self.plant)
        self._error: Exception | None = None
        self._handles: list[tuple[Any, str, Point]] = []
        self._optional_handles: list[tuple[Any, str, Point]] = []
        replayed = self.keep_trace or self.live_hours < self.plant.calendar.hours
        capacity = _MOST_STEPS_PER_HOUR * self.live_hours if replayed else 0
        self._trace = np.zeros((capacity + 1, 1 + len(self.plant.externals)))
        (plants, watchers), (loads, units) = self._plants(), self._loads()
        zones, gauges = self._zones(), self._gauges()
        postings, terms = self._postings()
        self._stand_ins = plants
        dates = np.array([100 * month + day for month, day in self.plant.calendar.days], np.int64)
        keep = self._master.keep
        fields = {name: engine.address(function) for name, function in records.ENGINE_FUNCTIONS.items()} | {
            "engine": engine.state,
            "master": self._master.address,
            "try_step": native.load("cosim.master.stepping:try_step", (MASTER, float, float)),
            "accept_step": native.load("cosim.master.stepping:accept_step", (MASTER, float)),
            "plants": keep(plants),
            "plant_count": len(plants),
            "watchers": keep(watchers),
            "loads": keep(loads),
            "load_count": len(loads),
            "units": keep(units),
            "unit_count": len(units),
            "zones": keep(zones),
            "zone_count": len(zones),
            "postings": keep(postings),
            "posting_count": len(postings),
            "terms": keep(terms),
            "gauges": keep(gauges),
            "gauge_count": len(gauges),
            "dates": keep(dates),
            "live_hours": self.live_hours,
            "trace": keep(self._trace) if replayed else 0,
            "trace_capacity": capacity,
        }
        table = np.zeros(1, records.BRIDGE)
        self._record = table[0]
        for name, value in fields.items():
            self._record[name] = value

        def callback(name: str, *indices: int) -> int:
            function = native.load(f"cosim.coupling.{name}", (records.BRIDGE, *(int for _ in indices)))
            return native.bind(function, (keep(table), *indices))

        if own := self.building.own:
            self._record["duty"] = self._master.layout.slots[f"{own.name}.duty"]
            self._handles.append((self._record, "set_duty", own.set_duty))
            engine.register("callbackAfterPredictorBeforeHVACManagers", callback("callbacks:give_duty"))
        for _, _, point in [*self._handles, *self._optional_handles]:
            engine.request(point)
        engine.register("callbackBeginNewEnvironment", self._look_up_handles)
        for index, link in enumerate(self.building.plants.values()):
            engine.register(
                "callbackUserDefinedComponentModel", callback("stand_ins:simulate_plant", index), link.program
            )
        # Asking to be called adds a pass to each step, which changes some models. A load that is only read needs none.
        if not loads["unheard"].all() or len(zones):
            engine.register("callbackAfterPredictorBeforeHVACManagers", callback("loads:release_loads"))
            engine.register("callbackInsideSystemIterationLoop", callback("callbacks:serve_air_side"))
        engine.register("callbackEndOfSystemTimeStepBeforeHVACReporting", callback("callbacks:end_step"))
        if self.callers_controls is not None:
            self._master.samplers.append(Caller(self._master, self.callers_controls, *self._pipes))
        self._helm = Helm(engine, self._master, self.building.steering, keep(table)) if self._master.samplers else None

    def _connect(self, row: Any, port: str, inputs: tuple[str, ...]) -> None:
        """Fill in the slots that a row of a port reads its `inputs` from, and those that it writes to."""
        layout = self._master.layout
        node = next(node for node in layout.ordered if node.name == port)
        for name in row.dtype.names:
            if name in inputs:
                row[name] = layout.slot(node, name)
            elif name.startswith("engine_"):
                row[name] = layout.slots[external(port, name)]

    def _plants(self) -> tuple[np.ndarray[Any, Any], np.ndarray[Any, Any]]:
        links = self.building.plants
        plants = np.zeros(len(links), records.PLANT)
        watchers = np.zeros(sum(len(link.watchers) for link in links.values()), records.WATCHER)
        count = 0
        for row, (name, link) in zip(plants, links.items(), strict=True):
            row["request"], row["locked_request"] = link.request, link.locked_request
            row["volume_flow"], row["from_setpoint"] = link.volume_flow, link.from_setpoint
            row["coldest"], row["hottest"], row["sink"] = link.coldest, link.hottest, link.sink
            row["heats"], row["cools"] = link.duty != "cooling", link.duty != "heating"
            row["first_watcher"], row["end_watcher"] = count, count + len(link.watchers)
            for field in records.OPTIONAL_POINTS:
                row[field] = records.ABSENT
            self._connect(row, name, ("supply_temperature",))
            self._handles += [(row, field, point) for field, point in link.points.items()]
            for point, is_ratio in link.watchers:
                watchers[count]["is_ratio"] = is_ratio
                self._handles.append((watchers[count], "handle", point))
                count += 1
        return plants, watchers

    def _loads(self) -> tuple[np.ndarray[Any, Any], np.ndarray[Any, Any]]:
        loads = np.zeros(len(self.building.loads), records.LOAD)
        units = np.zeros(sum(map(len, self.building.loads.values())), records.UNIT)
        count = 0
        for row, (name, links) in zip(loads, self.building.loads.items(), strict=True):
            row["first_unit"], row["end_unit"] = count, count + len(links)
            row["unheard"] = not all(link.can_be_limited for link in links)
            self._connect(row, name, ("heating", "cooling"))
            for link in links:
                units[count]["ideal_loads"], units[count]["cools"] = link.ideal_loads, link.cools
                units[count]["draws_return_air"] = "return_temperature" in link.points
                self._handles += [(units[count], field, point) for field, point in link.points.items()]
                count += 1
        return loads, units

    def _zones(self) -> np.ndarray[Any, Any]:
        table = np.zeros(len(self.building.zones), records.ZONE)
        for row, (name, link) in zip(table, self.building.zones.items(), strict=True):
            self._connect(row, name, ("supply_temperature", "supply_humidity", "air_mass_flow"))
            self._handles += [(row, field, point) for field, point in link.points.items()]
        return table

    def _gauges(self) -> np.ndarray[Any, Any]:
        read = [(f"building.{item.name}", item.scale, point) for item in self.building.gauges for point in item.points]
        if own := self.building.own:
            read += [(external(own.name, f"engine_{name}"), 1.0, point) for name, point in own.readings.items()]
        table = np.zeros(len(read), records.GAUGE)
        for row, (name, scale, point) in zip(table, read, strict=True):
            row["slot"], row["scale"] = self._master.layout.slots[name], scale
            self._handles.append((row, "handle", point))
        return table

    def _postings(self) -> tuple[np.ndarray[Any, Any], np.ndarray[Any, Any]]:
        meters, slots = plant_meters(self.plant, self.building), self._master.layout.slots
        sources: list[tuple[Point, list[int], tuple[Point, ...]]] = []
        for posting in self.building.postings:
            own = [slots[name] for name, meter in meters.items() if meter == (posting.resource, posting.end_use)]
            if posting.removed or own:
                sources.append((posting.point, [] if posting.removed else own, posting.removed))
        postings = np.zeros(len(sources), records.POSTING)
        terms = np.full(sum(len(own) + len(removed) for _, own, removed in sources), records.ABSENT, records.TERM)
        count = 0
        for row, (point, own, removed) in zip(postings, sources, strict=True):
            row["first_term"], row["end_term"] = count, count + len(own) + len(removed)
            terms["slot"][count : count + len(own)] = own
            self._handles.append((row, "handle", point))
            self._optional_handles += [(terms[count + index], "handle", item) for index, item in enumerate(removed)]
            count = row["end_term"]
        return postings, terms

    def _look_up_handles(self) -> None:
        ready, sizing = self._engine.call("apiDataFullyReady"), self._engine.call("kindOfSim") in SIZING_RUNS
        if self._record["ready"] or self._error or not (ready or sizing):
            return
        try:
            for row, field, point in self._handles:
                row[field] = self._engine.handle(point)
            for row, field, point in self._optional_handles:
                handle = self._engine.find(point)
                row[field] = records.ABSENT if handle is None else handle
        except Exception as error:  # It cannot be raised through the engine.
            self._error = error
            self._engine.call("stopSimulation")
        else:
            self._record["ready"], self._record["sizing"] = bool(ready), not ready

    def progress(self) -> float:
        master: Master | None = getattr(self, "_master", None)
        live = min(master.hour, self.live_hours) if master else 0
        return live / self.live_hours

    def check(self) -> None:
        if self._error:
            raise self._error
        if self._helm and self._helm.error:
            raise self._helm.error
        if self._record["stopped"] == records.SLAVE_FAILED:
            raise self._master.failure()
        if self._record["stopped"] == records.NEVER_CALLED:
            name, link = list(self.building.plants.items())[self._record["culprit"]]
            raise RunError(
                f'building.plant.{name}: EnergyPlus never called "{link.equipment}". Check in {self.building.name} '
                "that its Branch belongs to a loop."
            )
        if self._record["stopped"] == records.OUT_OF_STEP:
            raise self._out_of_step()

    def _out_of_step(self) -> RunError:
        return RunError(
            f"The steps of EnergyPlus left the study's calendar at {self.plant.calendar.label(self._master.hour)}. "
            f"Check the RunPeriod and SimulationControl of {self.building.name}."
        )

    def finish(self) -> tuple[Recording, dict[str, Shortfall]]:
        if self._master.hour != self.live_hours:
            raise self._out_of_step()
        trace = self._trace[: self._record["trace_rows"]]
        trace = hourly_means(trace) if self.hourly_replay else trace
        if self.live_hours < self.plant.calendar.hours:
            replay(self._master, trace)
        shortfalls = {
            name: Shortfall(row["idle_while_short"] / HOUR, row["full_while_short"] / HOUR)
            for name, row in zip(self.building.plants, self._stand_ins, strict=True)
        }
        return replace(self._master.recording(), trace=trace if self.keep_trace else None), shortfalls
