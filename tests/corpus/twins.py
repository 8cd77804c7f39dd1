"""Run a model by itself, and with a source that has no limits in place of its equipment."""

import datetime
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import cosim
from cosim.files.models import read_model
from energyplus_models import process
from energyplus_models.editing import ems
from energyplus_models.editing.attachments import gather_files, locate
from energyplus_models.editing.period import take_run_periods
from energyplus_models.idf import Model
from energyplus_models.surveying.equipment import PRODUCERS
from energyplus_models.surveying.loops import places
from fmu.slave.cache import cached
from support import CHICAGO, write_study

SOURCE = Path(__file__).with_name("source.py")
_MISSED = [f"Facility {mode} Setpoint Not Met Time" for mode in ("Heating", "Cooling")]
FLOW = "System Node Mass Flow Rate"
_PART_LOAD = "Chiller Part Load Ratio"
_OTHERS = ["Pump Electricity Rate", "Pump Mass Flow Rate"]
_OTHERS += ["Heating Coil Heating Rate", "Cooling Coil Total Cooling Rate", "Chiller Evaporator Cooling Rate"]


@dataclass
class Behaviour:
    """What a model did: hourly sums of its variables by key and name in capitals, and its autosized flows."""

    sums: dict
    flows: dict
    full_load_hours: int
    """The hours in which a chiller gave all that it could."""
    severe_errors: int

    def total(self, variable, key=None):
        """Return the sum of a variable's hourly values, for one key or all."""
        wanted = variable.upper()
        return sum(value for (own, name), value in self.sums.items() if name == wanted and own == (key or own).upper())

    def heat(self, *equipment):
        """Return the heat that went into the water at these places, in Wh."""
        return sum(self.total(f"{name} heat") for name in equipment)

    @property
    def missed_hours(self):
        return sum(map(self.total, _MISSED))


class Twins:
    """A model, cut down to the outputs that are compared, for some periods of (month, day, number of days)."""

    def __init__(self, path, periods, folder):
        self.periods, self.folder = periods, Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.model = model = Model(read_model(path), path.name)
        self.files = gather_files(model, lambda given: locate(given, path.parent))
        for place, source in self.files.items():
            (self.folder / place).parent.mkdir(exist_ok=True)
            (self.folder / place).write_bytes(source.read_bytes())
        for item in model.family("Output:", "OutputControl:"):
            if item.kind != "Output:Diagnostics":
                model.remove(item)
        for control in model.objects("SimulationControl"):
            control["run_simulation_for_sizing_periods"] = "No"
        for place in places(model):
            if place.supply_side and place.kind.upper() in map(str.upper, PRODUCERS):
                _measure_heat(model, place)
        for name in [*_MISSED, *_OTHERS, _PART_LOAD]:
            model.add("Output:Variable", key_value="*", variable_name=name, reporting_frequency="Hourly")
        self.path = self.folder / "twin.idf"
        self.path.write_text(model.text(), encoding="utf-8")

    def alone(self):
        """Return the behaviour of the model in the engine alone."""
        model = Model(self.path.read_text(encoding="utf-8"), self.model.name)
        rules, text = take_run_periods(model), model.text()
        for month, day, days in self.periods:
            first = datetime.date(rules.first_year(False), month, day)
            text += rules.text(first, first + datetime.timedelta(days - 1), f" {month}")

        def run():
            job = process.Job(text, CHICAGO.read_text(), model.name, None, self.files)
            with tempfile.TemporaryDirectory() as temporary:
                _, log = process.run(job, Path(temporary) / "alone", None, lambda share: None)
                return vars(_behaviour([Path(temporary) / "alone"], log.severe_errors, len(self.periods)))

        return Behaviour(**cached("uncoupled", (text, Path(__file__).read_text()), run))

    def with_sources(self, names, **settings):
        """Return the behaviour and each period's results, with the couplings `plant_1` and on for this equipment."""
        plants, components = {}, {}
        for number, name in enumerate(names, 1):
            port, source = f"plant_{number}", f"source_{number}"
            plants[port] = {"replaces": name, "inputs": {"supply": f"{source}.outlet"}, **settings}
            demands = {f"{mode}_demand": f"{port}.{mode}_demand" for mode in ("heating", "cooling")}
            components[source] = {"type": f"{SOURCE}:Source", "inputs": {"inlet": f"{port}.return", **demands}}
        sections = {"study": {"weather": CHICAGO.name}, "building": {"model": self.path.name, "plant": plants}}
        return self.coupled(write_study(self.folder, sections | {"components": components}))

    def coupled(self, study):
        """Return the behaviour and each period's results under a study."""
        changes = {"building.model": self.path, "building.compare": False}
        runs = [
            cosim.run(study, self.folder / f"out{period[0]}", overrides=during(*period) | changes)
            for period in self.periods
        ]
        severe_errors = sum(results.summary["energyplus"]["severe_errors"] for results in runs)
        return _behaviour([results.folder / "energyplus" for results in runs], severe_errors), runs


def _measure_heat(model, place):
    """Report the heat between the equipment's nodes. What some chillers report of themselves is up to 10 % off that."""
    _, name = ems.report_heat(model, f"{place.name} heat", place.inlet, place.outlet)
    model.add("Output:Variable", key_value="*", variable_name=name, reporting_frequency="Hourly")
    model.add("Output:Variable", key_value=place.outlet, variable_name=FLOW, reporting_frequency="Hourly")


def during(month, day, days):
    """Return the overrides that run a study for this period."""
    return {"study.start": f"{month:02}-{day:02}", "study.days": days}


def _behaviour(folders, severe_errors, periods=1):
    sums, full_load_hours = {}, 0
    for folder in folders:
        dictionary, data = (folder / "eplusout.eso").read_text(errors="replace").split("End of Data Dictionary")
        names = {code: (key, name) for code, key, name in re.findall(r"(?m)^(\d+),1,(.*),(.*?) \[", dictionary.upper())}
        run_periods = "\n".join(data.split("\n1,")[-periods:])  # Days of sizing may come before them.
        for code, value in re.findall(r"(?m)^(\d+),([^,\n]+)$", run_periods):
            if code in names:
                sums[names[code]] = sums.get(names[code], 0.0) + float(value)
                full_load_hours += names[code][1] == _PART_LOAD.upper() and float(value) > 0.97
    report = (folders[0] / "eplusout.eio").read_text(errors="replace")
    sizes = re.findall(r"Component Sizing Information, (.*Flow Rate[^,]*), *([-+.\dE]+)\s*$", report, re.MULTILINE)
    # A set-point scheme reports the flow of whichever component was sized last, and not the one that it uses.
    flows = {name: float(value) for name, value in sizes if not name.startswith("PlantEquipmentOperation")}
    return Behaviour(sums, flows, full_load_hours, severe_errors)
