"""Convert the models of any folders, try them in the engine, and print a table and the pass rate.

    python tests/corpus/conversion.py FOLDER...                   # the engine's input checks
    python tests/corpus/conversion.py FOLDER... --run             # each model's own design days and periods
    python tests/corpus/conversion.py FOLDER... --against NEWER   # a year, beside the copy of that name in NEWER

A model passes if the engine reports no severe error, and with --against if the energy is within 0.5 %.
"""

import argparse
import functools
import gzip
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from energyplus_models.engine import Engine
from energyplus_models.errors import ModelError
from energyplus_models.installation import bundled_files

WEATHER = bundled_files("weather")["USA_IL_Chicago-OHare.Intl.AP.725300_TMY3.epw"]
TOLERANCE = 0.005
FROM_STOPPING_EARLY = ("CheckWarmupConvergence", "CloseReportIllumMaps")
FUELS = ["Electricity", "NaturalGas", "Propane", "FuelOilNo1", "FuelOilNo2", "Diesel", "Gasoline", "Coal"]
METERS = [*FUELS, "DistrictCooling", "DistrictHeatingWater", "DistrictHeatingSteam"]


class CannotTryError(Exception):
    """The model needs a preprocessor, a plug-in or a file that is not here."""


def opened(path):
    # The engine's process runs this file too, and would spend most of its time on these imports.
    from cosim.files.models import read_model
    from energyplus_models.opening import open_model

    try:
        return open_model(read_model(path), path.name).objects
    except ModelError as error:
        if re.search(r"needs the \w+ preprocessor|is a Python plug-in|is a macro", str(error)):
            raise CannotTryError(str(error).split(", which")[0]) from None
        raise


def bring_files(objects, source, folder):
    """Copy the files that a model reads, which may be gzipped, from its folder to the engine's."""
    for item in objects:
        if item.kind.startswith("ExternalInterface"):
            raise CannotTryError(f"{item} needs another program")
        for field in item.definition.fields:
            if field.endswith("file_name") and item[field]:
                path = source / item[field].replace("\\", "/")
                packed = path.with_name(f"{path.name}.gz")
                if not path.is_file() and not packed.is_file():
                    raise CannotTryError(f"{item} needs the file {item[field]}")
                content = path.read_bytes() if path.is_file() else gzip.decompress(packed.read_bytes())
                (folder / path.name).write_bytes(content)
                item[field] = path.name


def shorten_sizing(objects):
    """Sizing cannot be skipped, since autosized fields need it. One day of warm-up does for checking the input."""
    for item in objects:
        if item.kind == "Building":
            item["maximum_number_of_warmup_days"] = item["minimum_number_of_warmup_days"] = 1
        if item.kind == "SimulationControl":
            item["do_hvac_sizing_simulation_for_sizing_periods"] = "No"


def for_a_year(objects):
    """Return a model that runs for one year and reports only its energy."""
    from energyplus_models.objects import new_object

    kept = [item for item in objects if not item.kind.startswith(("RunPeriod", "Output:", "OutputControl:Files"))]
    kept += [item for item in objects if item.kind.startswith("RunPeriodControl:")]
    for item in kept:
        if item.kind == "SimulationControl":
            item["run_simulation_for_sizing_periods"] = "No"
            item["run_simulation_for_weather_file_run_periods"] = "Yes"
    days = {"begin_month": 1, "begin_day_of_month": 1, "end_month": 12, "end_day_of_month": 31}
    meters = [new_object("Output:Meter", key_name=f"{m}:Facility", reporting_frequency="RunPeriod") for m in METERS]
    return [*kept, new_object("RunPeriod", name="Year", **days), *meters]


def simulate(path, mode, timeout):
    """Return the energy in J that the engine metered, or raise ModelError with its first severe error."""
    objects = opened(path)
    if mode == "input":
        shorten_sizing(objects)
    if mode == "year":
        objects = for_a_year(objects)
    with tempfile.TemporaryDirectory(prefix="geocosim-") as temporary:
        folder = Path(temporary)
        bring_files(objects, path.parent, folder)
        (folder / "in.idf").write_text("".join(item.text() for item in objects), encoding="utf-8")
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).resolve().parents[2])}
        command = [sys.executable, "-P", Path(__file__).resolve(), "--engine", mode]
        child = subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=timeout, check=False)
        log = folder / "eplusout.err"
        errors = re.findall(r"\*\* +(?:Severe|Fatal) +\*\* *(.*)", log.read_text("latin-1") if log.exists() else "")
        if mode == "input":
            errors = [error for error in errors if not error.startswith(FROM_STOPPING_EARLY)]
        if errors or child.returncode:
            raise ModelError(errors[0] if errors else f"the engine ended with status {child.returncode}")
        return metered_energy(folder / "eplusout.mtr") if mode == "year" else None


def metered_energy(path):
    dictionary, data = path.read_text("latin-1").split("End of Data Dictionary")
    codes = re.findall(r"(?m)^(\d+),\d+,\w+:Facility \[J\]", dictionary)
    return sum(float(re.findall(rf"(?m)^{code},([^,\n]+)", data)[-1]) for code in codes)


def be_the_engine(mode):
    """Run in.idf. To check the input, stop after the first time step that follows sizing and set-up."""
    engine = Engine()

    def stop_when_set_up():
        if engine.call("apiDataFullyReady"):
            engine.call("stopSimulation")

    if mode == "input":
        engine.register("callbackEndOfZoneTimeStepAfterZoneReporting", stop_when_set_up)
    return engine.run("--weather", str(WEATHER), "in.idf")


@functools.cache
def yearly_energy(path, timeout):
    return simulate(path, "year", timeout)


def verdict(path, options):
    """Return "pass", "fail", "slow" or "skip", and a remark."""
    try:
        if not options.against:
            simulate(path, "run" if options.run else "input", options.timeout)
            return "pass", ""
        if not (options.against / path.name).exists():
            return "skip", f"no copy in {options.against}"
        old, new = (yearly_energy(copy, options.timeout) for copy in (path, options.against / path.name))
        if not new:
            return "skip", "the newer copy meters no energy"
        return "pass" if abs(old / new - 1) <= TOLERANCE else "fail", f"{old / new - 1:+.3%} of {new / 3.6e6:.0f} kWh"
    except CannotTryError as reason:
        return "skip", str(reason)
    except ModelError as error:
        return "fail", " ".join(str(error).split())[:200]
    except subprocess.TimeoutExpired:
        return "slow", f"no verdict within {options.timeout} s"


def models_in(place):
    if not place.is_dir():
        return [place]
    return sorted(path for path in place.iterdir() if re.search(r"(?i)\.(idf|epjson)(\.gz)?$", path.name))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, help="folders of models, or single models")
    parser.add_argument("--run", action="store_true")
    parser.add_argument("--against", type=Path)
    parser.add_argument("--sample", type=int, help="try only so many, chosen at random with a fixed seed")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--timeout", type=float, default=600, help="seconds for one run of the engine")
    options = parser.parse_args()
    paths = [path for place in options.folders for path in models_in(place)]
    if options.sample:
        paths = random.Random(0).sample(paths, min(options.sample, len(paths)))
    counts = Counter()
    with ThreadPoolExecutor(options.jobs) as pool:
        for path, (result, remark) in zip(paths, pool.map(lambda path: verdict(path, options), paths), strict=True):
            counts[result] += 1
            print(f"{result}  {f'{path.parent.name}/{path.name}':60}  {remark}".rstrip(), flush=True)
    tried = len(paths) - counts["skip"]
    print(f"{counts['pass']} of {tried} pass ({counts['pass'] / max(tried, 1):.1%}).", end=" ")
    print(f"{counts['fail']} fail, {counts['slow']} ran out of time, and {counts['skip']} more could not be tried.")
    return 0 if tried and counts["pass"] == tried else 1


if __name__ == "__main__":
    sys.exit(be_the_engine(sys.argv[2]) if sys.argv[1:2] == ["--engine"] else main())
