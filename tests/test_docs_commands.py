"""Each `geocosim` command in the README and the docs runs as it is written, but for a study of a few days.

`test_sweep.py` starts the cluster of docs/sweeps.md, on a port of its own.
"""

import re
import shlex
import shutil

import pytest

import cosim
from support import CHICAGO, HOUSE, OFFICE, ROOT, doc_blocks, geocosim, write_csv

PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))]
SHORT = ["--set", "study.days=2", "--set", "study.start=07-15"]
# Their whole sweeps are other tests'. Here one variant shows that the command is right.
ONE_VARIANT = ["--set", "sweep.variants={only={}}", "--set", "sweep.grid={}", "--workers", "1"]
BRANCHES = ["heating_heat_pump.source_outlet", "cooling_heat_pump.source_outlet"]


def commands(page):
    lines = [line for block in doc_blocks(page, "sh") for line in block.splitlines()]
    return [shlex.split(line, comments=True)[1:] for line in lines if re.match(r"geocosim (?!.*HOST)", line)]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
def test_the_commands_of_a_page(tmp_path, page):
    shutil.copyfile(HOUSE, "model.idf")
    shutil.copyfile(CHICAGO, "weather.epw")
    for command in commands(page):
        if command[0] in ("run", "size", "sweep"):
            command = [re.sub(r"study\.years=\d+", SHORT[1], word) for word in command] + SHORT
        finished = geocosim(*command, *(ONE_VARIANT if command[0] == "sweep" else []))
        assert finished.returncode == 0, (command, finished.stderr)
        assert (tmp_path / command[command.index("-o") + 1]).exists() if "-o" in command else finished.stdout


def test_the_snippets_on_coupling(tmp_path):
    plant, load, zone = doc_blocks("docs/coupling.md", "toml")
    period = f"study = {{ days = 1, start = 'START', weather = '{CHICAGO}' }}\n"
    ground = "inputs.source_inlet_temperature = 10\ninputs.source_mass_flow = 5\n"
    heat_pump = f"[components.heat_pump]\ntype = 'heat_pump'\nheating_capacity = 1e5\ncooling_capacity = 1e5\n{ground}"
    piped = "inputs.load_inlet = 'hot_water.return'\ninputs.heating_demand = 'hot_water.heating_demand'\n"
    demands = "".join(f"inputs.{mode}_demand = 'zones.{mode}_demand'\n" for mode in ("heating", "cooling"))
    coil = "[components.coil]\ntype = 'fan_coil'\ninputs = { inlet_temperature = 12, mass_flow = 0.2, "
    coil += "cooling_demand = 'room.cooling_demand', outdoor_temperature = 'room.outdoor_temperature' }\n"
    shutil.copyfile(OFFICE / "office.idf", "office.idf")
    load = load.replace('"Zone 1 Ideal Loads", "Zone 2 Ideal Loads"', '"Room Ideal Loads"')
    room = "building.model = 'room'\n"
    for text, column in [
        (plant + heat_pump + piped, "hot_water.return_temperature"),
        (room + load + heat_pump + demands, "heat_pump.cooling"),
        (room + zone + coil, "coil.heat"),
    ]:
        (tmp_path / "study.toml").write_text(period.replace("START", "07-15" if room in text else "01-03") + text)
        assert cosim.run("study.toml").hourly[column].max() > 10


def test_the_snippet_of_a_catalogue(tmp_path):
    source, load = [30, 50, 70] * 2, [90] * 3 + [110] * 3
    capacity = [1000 * (20 + entering / 2) for entering in source]
    write_csv(tmp_path / "maker.csv", EST=source, ELT=load, HC=capacity, kW=[water / 40 for water in load])
    inputs = "inputs = { heating_demand = 1e6, source_inlet_temperature = 10, source_mass_flow = 1 }"
    unit = f"study.days = 1\n[components.unit]\ntype = 'heat_pump'\n{inputs}\n"
    (tmp_path / "study.toml").write_text(unit + doc_blocks("docs/equipment.md", "toml")[0])
    assert cosim.run("study.toml").hourly["unit.heating"].max() == pytest.approx(45_000 * 0.29307, rel=1e-3)


@pytest.mark.parametrize(
    ("recipe", "start", "changes", "figure"),
    [
        (0, "07-05", {"components.field.inputs.inlet": [*BRANCHES, "collectors.outlet"]}, "solar_heat"),
        (
            1,
            "01-04",
            {
                "building.plant.hot_water.inputs.supply": "boiler.outlet",
                "components.heating_heat_pump.heating_capacity": 2e4,
                "components.heating_heat_pump.backup_capacity": 0,
            },
            "peak_heat",
        ),
        (
            2,
            "07-05",
            {
                "components.field.inputs.inlet": [BRANCHES[0], "cooler.outlet"],
                "components.field.ground_temperature": 20,
            },
            "rejected_heat",
        ),
    ],
)
def test_the_recipes_of_the_tutorial(recipe, start, changes, figure):
    study = cosim.examples("office-gshp", "mine")
    study.write_text(study.read_text() + doc_blocks("docs/tutorial.md", "toml")[recipe])
    results = cosim.run(study, overrides={"study.days": 3, "study.start": start} | changes)
    assert results.summary["overall"][figure] > 5
    assert results.warnings == []
