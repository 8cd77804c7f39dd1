"""What tests and benchmarks share: data files, edits of IDF text, the uncoupled engine, and small studies."""

import contextlib
import gzip
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from energyplus_models import process
from energyplus_models.idf import Model
from energyplus_models.installation import bundled_files

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared" / "data"
CHICAGO = bundled_files("weather")["USA_IL_Chicago-OHare.Intl.AP.725300_TMY3.epw"]
PHOENIX = bundled_files("weather")["USA_AZ_Phoenix-Sky.Harbor.Intl.AP.722780_TMY3.epw"]
HOUSE = ROOT / "cosim" / "examples" / "house.idf"
OFFICE = ROOT / "cosim" / "examples" / "office-gshp"
GROUND = {"ground_conductivity": 2.0, "ground_heat_capacity": 2.2e6, "ground_temperature": 11.0}
FIELD = {"rows": 2, "columns": 3, "spacing": 7.0, "length": 120.0, **GROUND}
# The borehole of Minaei and Maerefat (2016).
TABRIZ = {
    "length": 129,
    "borehole_radius": 0.065,
    "ground_conductivity": 1.08,
    "ground_heat_capacity": 2000 * 752,
    "ground_temperature": 12,
    "borehole_resistance": 0.10368,
    "design_mass_flow": 0.2,
    "fluid_density": 998,
    "fluid_specific_heat": 4200,
    "fluid_viscosity": 1.2e-3,
    "fluid_conductivity": 0.6,
}


def data_file(name):
    """Return a third-party file, or skip the test where those are absent."""
    if not (DATA / name).exists():
        pytest.skip(f"needs the third-party file {name} in ../shared/data")
    return DATA / name


def model_text(name):
    """Return one of EnergyPlus's example models, without comments."""
    return re.sub(r"!.*", "", gzip.decompress(data_file(f"idf/{name}.idf.gz").read_bytes()).decode())


def from_corpus(folder, name):
    """Unpack one of the corpus's models into `folder`."""
    path = folder / Path(name).name
    path.write_bytes(gzip.decompress(data_file(f"corpus/{name}.gz").read_bytes()))
    return path


def office_text():
    """Return the example office with its templates expanded, so that its objects can be edited."""
    return Model((OFFICE / "office.idf").read_text(), "office.idf").text()


def edit(text, kind, fields, name=None):
    """Set fields, by their number, in the objects of one type. With `fields` None, remove those objects."""
    objects = [[field.strip() for field in item.split(",")] for item in re.sub(r"!.*", "", text).split(";")[:-1]]
    chosen = [item for item in objects if item[0].lower() == kind.lower() and name in (None, item[1])]
    assert chosen, f"the model has no {kind} {name}"
    for item in chosen:
        for index, value in (fields or {}).items():
            item += [""] * (index + 1 - len(item))
            item[index] = str(value)
    return "".join(",\n".join(item) + ";\n" for item in objects if fields is not None or item not in chosen)


def with_period(text, last=(12, 31), first=(1, 1)):
    """Return a model that runs for just these days of 2013, which begins on a Tuesday as the example models do."""
    text = edit(edit(text, "RunPeriod", None), "SimulationControl", {5: "Yes"})
    return f"{text}RunPeriod,Test,{first[0]},{first[1]},2013,{last[0]},{last[1]},2013,,Yes,Yes,No,Yes,Yes;\n"


def reporting(text, *variables, frequency="Hourly"):
    """Return a model that reports only these (key, name) pairs."""
    text = edit(text, "Output:Variable", None) if "output:variable," in text.lower() else text
    return text + "".join(f"Output:Variable,{key},{name},{frequency};\n" for key, name in variables)


def run_uncoupled(text, folder):
    """Run a model in the engine alone, and return the folder of its output."""
    process.run(process.Job(text, CHICAGO.read_text(), "model.idf", None), folder, None, lambda share: None)
    return folder


def engine_output(folder, key, name):
    """Return what the engine reported for a variable in its last environment."""
    dictionary, data = (folder / "eplusout.eso").read_text().split("End of Data Dictionary")
    code = re.search(rf"(?im)^(\d+),\d+,{re.escape(key)},{re.escape(name)} \[", dictionary)[1]
    last_environment = data[data.rindex("\n1,") :]
    return np.array(re.findall(rf"(?m)^{code},([^,\n]+)", last_environment), float)


def write_study(folder, sections, name="study.toml"):
    """Write a study from nested dictionaries."""

    def lines(table, prefix):
        for key, value in table.items():
            if isinstance(value, dict):
                yield from lines(value, f"{prefix}{key}.")
            else:
                yield f"{prefix}{key} = {inline(value)}\n"

    def inline(value):
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key} = {inline(item)}" for key, item in value.items()) + "}"
        return (
            f"[{', '.join(map(inline, value))}]" if isinstance(value, list) else json.dumps(value, ensure_ascii=False)
        )

    (folder / name).write_text("".join(lines(sections, "")), encoding="utf-8")
    return folder / name


def write_csv(path, **columns):
    rows = zip(*columns.values(), strict=True)
    path.write_text("\n".join([",".join(columns), *(",".join(map(str, row)) for row in rows), ""]), encoding="utf-8")
    return path


def noisy_load(peak, seed=1):
    """Return a year of hourly heat with seasons, days, noise and a net extraction."""
    hours = np.arange(8760)
    shape = -0.5 * np.cos(2 * np.pi * hours / 8760) + 0.2 * np.sin(2 * np.pi * hours / 24) - 0.1
    return peak * (shape + 0.2 * np.random.default_rng(seed).uniform(-1, 1, 8760))


def field_study(folder, heat, years=1, mass_flow=2.0, **field):
    """Write a study of a borefield under a series of heat."""
    write_csv(folder / "loads.csv", heat=heat)
    components = {
        "loads": {"type": "series", "file": "loads.csv", "signals": {"heat": {"column": "heat", "unit": "W"}}},
        "field": {
            "type": "borefield",
            **FIELD,
            **field,
            "inputs": {"mass_flow": mass_flow, "imposed_heat": "loads.heat"},
        },
    }
    return write_study(folder, {"study": {"years": years}, "components": components})


def plant_study(folder, load, years=1):
    """Write a study of a heat pump, a pump and a borefield. Positive `load` is heating."""
    write_csv(folder / "loads.csv", heating=np.maximum(load, 0), cooling=np.maximum(-load, 0))
    demands = {"heating_demand": "loads.heating", "cooling_demand": "loads.cooling"}
    components = {
        "loads": {"type": "series", "file": "loads.csv", "signals": {"heating": "heating", "cooling": "cooling"}},
        "heat_pump": {
            "type": "heat_pump",
            "heating_capacity": 30e3,
            "cooling_capacity": 30e3,
            "inputs": {**demands, "source_inlet": "pump.outlet"},
        },
        "pump": {
            "type": "pump",
            "design_mass_flow": 2.0,
            "inputs": {"signal": "heat_pump.pump_signal", "inlet": "field.outlet"},
        },
        "field": {
            "type": "borefield",
            **FIELD,
            "fluid": "propylene_glycol",
            "inputs": {"inlet": "heat_pump.source_outlet"},
        },
    }
    return write_study(folder, {"study": {"years": years}, "components": components})


def sizing_case(folder, name):
    """Write one of the sizing tests of Ahmadfard and Bernier (2019), with its fixed borehole resistance."""
    field, flow = {
        "test1a": ({"buried_depth": 4, "borehole_resistance": 0.13, "fluid_specific_heat": 3795}, 0.44),
        "test3": ({"buried_depth": 2.5, "borehole_resistance": 0.10, "fluid_specific_heat": 4019}, 33.1),
    }[name]
    field |= {
        "test1a": {"ground_conductivity": 1.8, "ground_heat_capacity": 2.0736e6, "ground_temperature": 17.5},
        "test3": {"ground_conductivity": 2.25, "ground_heat_capacity": 2.592e6, "ground_temperature": 10},
    }[name]
    field |= {"rows": 7, "columns": 7, "spacing": 5} if name == "test3" else {}
    field |= {"type": "borefield", "length": 110, "short_time": False, "fluid": "propylene_glycol"}
    signals = {"heat": {"column": "Cooling", "minus": "Heating", "unit": "kW"}}
    components = {
        "loads": {"type": "series", "file": str(data_file(f"sizing/{name}.csv")), "signals": signals},
        "field": field | {"inputs": {"mass_flow": flow, "imposed_heat": "loads.heat"}},
    }
    sizing = {"component": "field", "min_outlet_temperature": 0, "max_outlet_temperature": 35}
    return write_study(folder, {"study": {"years": 10}, "components": components, "sizing": sizing})


@contextlib.contextmanager
def opened(report):
    """Yield a report's page in a real browser with no network, and fail if it raises an error or asks for a file."""
    from playwright.sync_api import sync_playwright

    path, problems = shutil.which("chromium") or shutil.which("google-chrome"), []
    if not path:
        pytest.skip("needs chromium on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        page = browser.new_page(viewport={"width": 1250, "height": 900}, offline=True)
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda request: request.url.endswith("report.html") or problems.append(request.url))
        page.goto(Path(report).absolute().as_uri())
        yield page
        browser.close()
    assert not problems


def doc_blocks(page, language):
    """Return the snippets of one language on a page."""
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"))


def geocosim(*arguments, cwd=None):
    """Run the command as a user does."""
    command = [sys.executable, "-m", "cosim", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", check=False)
