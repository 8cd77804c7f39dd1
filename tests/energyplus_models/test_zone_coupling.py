"""The zone coupling, with the real engine."""

import numpy as np
import pytest

import cosim
from cosim.loading.study import Study
from energyplus_models.installation import bundled_files
from energyplus_models.room import room_text
from support import CHICAGO, engine_output, geocosim, model_text, office_text, reporting

JULY = {"study.start": "07-10", "study.days": 10}
MIAMI = bundled_files("weather")["USA_FL_Miami.Intl.AP.722020_TMY3.epw"]


def test_the_engine_reports_the_air_that_the_coil_gave(tmp_path):
    names = {
        "supply_temperature": "Temperature",
        "supply_humidity": "Humidity Ratio",
        "air_mass_flow": "Mass Flow Rate",
    }
    variables = {key: ("geocosim_terminal_1 supply", f"System Node {name}") for key, name in names.items()}
    (tmp_path / "own.idf").write_text(reporting(room_text(1, "residential", 5, 25), *variables.values()))
    own = {f"building.{key}": None for key in ("envelope", "use", "heating_setpoint", "cooling_setpoint")}
    hourly = cosim.run("direct-cooling", "out", overrides=JULY | own | {"building.model": "own.idf"}).hourly
    assert hourly["coil.air_mass_flow"].max() > 0.05
    for key, variable in variables.items():
        assert np.allclose(engine_output(tmp_path / "out/energyplus", *variable), hourly[f"coil.{key}"], rtol=1e-6)


def test_a_shorter_borehole_gives_a_warmer_room(tmp_path):
    highest = []
    for length in (129, 40, 15):
        hourly = cosim.run("direct-cooling", "out", overrides=JULY | {"components.field.length": length}).hourly
        room = engine_output(tmp_path / "out/energyplus", "Room", "Zone Mean Air Temperature")
        assert np.allclose(hourly["room.air_temperature"], room, atol=1e-6)
        highest.append(room.max())
    assert np.all(np.diff(highest) > 0.5)


def test_the_five_zone_model_in_chicago_and_in_miami(tmp_path, record_property):
    (tmp_path / "model.idf").write_text(model_text("5Zone_IdealLoadsAirSystems_ReturnPlenum"))
    assert geocosim("init", "model.idf", CHICAGO, "--coupling", "zone").returncode == 0
    alone = {f"building.zone.{name}.second_stage": False for name in Study("study.toml").sections.building.zone}
    # The ground stays Chicago's: Miami's own is above the dew point.
    humid = {"study.weather": MIAMI, "study.start": "06-01", "study.days": 30}
    humid |= {f"components.coil_{index}.outdoor_air_fraction": 0.3 for index in range(1, 6)}
    for overrides in ({"study.start": "04-01", "study.days": 120}, humid, humid | alone):
        results = cosim.run("study.toml", overrides=overrides)
        summary, condensate = results.summary, results.hourly.filter(like="condensate").sum() * 3600
        record_property(
            "figure", f"balance {summary['energy_balance_error']:.1e}, condensate {condensate.sum():.0f} kg"
        )
        assert (summary["energyplus"]["severe_errors"], summary["unconverged_steps"]) == (0, 0)
        assert summary["energy_balance_error"] <= 1e-3
        assert summary["overall"]["free_cooling"] > 0.3 * summary["overall"]["cooling"]
        assert len(condensate) == 5
        assert condensate.min() > 10 or "study.weather" not in overrides
    assert results.hourly["heat_pump.cooling"].max() == 0


def test_a_zone_with_other_equipment_is_relieved_by_the_coil(tmp_path):
    coil = Study("direct-cooling").resolved()
    added = {f"components.{name}": coil["components"][name] for name in ("coil", "coil_pump")}
    added["components.coil"]["outdoor_air_fraction"] = 0.0  # a dry coil would pass the outdoor moisture on
    added |= {"building.zone.room": coil["building"]["zone"]["room"] | {"serves": "south"}}
    added["components.field.inputs.inlet"] = [
        f"{name}outlet" for name in ("heating_heat_pump.source_", "cooling_heat_pump.source_", "coil.")
    ]
    # The chilled water falls by more than this: the zone's own unit also condenses, and brings in outdoor air.
    own_unit = ("South Fan Coil", "Fan Coil Sensible Cooling Rate")
    (tmp_path / "office.idf").write_text(reporting(office_text(), own_unit))
    plain, helped = (
        cosim.run("office-gshp", out, overrides=JULY | {"building.model": "office.idf"} | more)
        for out, more in (("plain", {}), ("helped", added))
    )
    before, after = (engine_output(tmp_path / out / "energyplus", *own_unit).sum() for out in ("plain", "helped"))
    assert before - after == pytest.approx(helped.hourly["coil.cooling"].sum(), rel=0.05)
    assert helped.hourly["chilled_water.cooling_demand"].sum() < plain.hourly["chilled_water.cooling_demand"].sum()
    assert helped.summary["energy_balance_error"] <= 1e-3


def test_ten_years_of_free_cooling_first_and_the_heat_pump_second():
    results = cosim.run("year-round-ground")
    overall, hourly = results.summary["overall"], results.hourly
    assert (len(results.yearly), results.warnings) == (10, [])
    assert results.summary["energy_balance_error"] <= 1e-3
    assert 0.8 * overall["cooling"] < overall["free_cooling"] < overall["cooling"]
    assert overall["heating"] > 10_000
    assert (hourly["room.operating"][hourly["heat_pump.cooling"] > 10] > 0).all()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"building.zone.room.serves": "Rom"}, 'has no zone named "Rom". Did you mean "Room"'),
        ({"building.envelope": 5}, "building.envelope"),
        ({"building.model": "mine.idf"}, 'envelope: is a setting of model = "room"'),
        ({"building.zone.again": {"serves": "ROOM"}}, "is served twice"),
    ],
)
def test_bad_zones_are_refused(overrides, message):
    with pytest.raises(cosim.InputError, match=message):
        cosim.run("direct-cooling", overrides=overrides)
