"""`init` gives each kind of building its plant, and `run` then shows a sound design."""

import tomllib

import pytest

import cosim
from corpus.twins import during
from energyplus_models.idf import Model
from support import CHICAGO, OFFICE, edit, engine_output, from_corpus, geocosim, office_text, reporting

JANUARY, JULY = during(1, 15, 3), during(7, 15, 3)
COILS = [(f"{zone} Heating Coil", "Heating Coil Heating Rate") for zone in ("South", "Core", "North")]


def started(folder, model, **options):
    if isinstance(model, str):
        (folder / "model.idf").write_text(model)
    found = cosim.init(folder / "model.idf" if isinstance(model, str) else model, CHICAGO.name, **options)
    return found.study, tomllib.loads(found.study.read_text()), " ".join(found.notes)


def sound_run(study, period):
    results = cosim.run(study, "out", overrides=period)
    overall, whole = results.summary["overall"], results.summary["whole_building"]
    assert overall["heat_into_ground"] + overall["heat_from_ground"] > 10
    assert overall.get("backup_heat", 0) <= 0.1 * overall["heating"]
    assert results.summary["energy_balance_error"] <= 1e-3
    assert whole["after"]["setpoint_missed_hours"] <= whole["before"]["setpoint_missed_hours"] + 3
    return results, overall, whole["before"], whole["after"]


def hot_office():
    text = (OFFICE / "office.idf").read_text().replace("Default, , , 50, VariableFlow", "Default, , , 82, VariableFlow")
    assert "82, VariableFlow" in text
    return text


def test_a_hot_loop_with_autosized_coils_is_redesigned(tmp_path):
    study, written, _ = started(tmp_path, hot_office())
    assert written["building"]["loop"]["hot_loop"]["design_temperature"] == 50
    results, overall, before, after = sound_run(study, JANUARY)
    assert results.hourly["heating_heat_pump.load_outlet_temperature"].max() < 51
    assert after["gas"] == 0
    assert overall["heating"] == pytest.approx(0.9 * before["gas"], rel=0.05)  # The boiler's efficiency.


@pytest.mark.parametrize("reason", ["fixed sizes", "the option"])
def test_a_loop_that_stays_hot_keeps_its_boiler_behind_a_heat_pump(tmp_path, reason):
    text = (
        edit(Model(hot_office(), "").text(), "Coil:Heating:Water", {3: 300})
        if reason == "fixed sizes"
        else hot_office()
    )
    study, written, _ = started(tmp_path, reporting(text, *COILS), keep_temperatures=reason == "the option")
    assert written["building"]["loop"]["hot_loop"]["heating_curve"] == [[-23, 82], [15, 45]]
    results, overall, before, after = sound_run(study, during(2, 24, 7))
    assert not any("above max_supply_temperature" in warning for warning in results.warnings)
    assert min(overall["boiler_heat"], overall["heating"]) > 50
    assert overall["unmet_load"] < 0.01 * overall["heating"]
    assert overall["boiler_heat"] == pytest.approx(0.9 * after["gas"], rel=0.05)
    coils = sum(engine_output(results.folder / "energyplus", *coil).sum() for coil in COILS) / 1000
    assert overall["heating"] + overall["boiler_heat"] == pytest.approx(coils, rel=0.01)  # The pump gives the rest.
    assert after["gas"] < 0.5 * before["gas"]
    assert any("The seasonal COP leaves out" in warning for warning in results.warnings)


def test_on_a_loop_of_heat_pumps_the_ground_takes_what_the_tower_did(tmp_path):
    model = from_corpus(tmp_path, "24.2/HVACTemplate-5ZoneWaterToAirHeatPumpTowerBoiler.idf")
    tower = ("Main Tower", "Cooling Tower Heat Transfer Rate")
    model.write_text(model.read_text() + "Output:Variable,{},{},Hourly;".format(*tower))
    study, _, _ = started(tmp_path, model)
    results, overall, _, _ = sound_run(study, during(7, 15, 7))
    left = engine_output(results.folder / "energyplus", *tower).sum() / 1000
    bare = {"components": None, "economics": None, "building": {"model": model.name}}
    alone = cosim.run(study, "alone", overrides=during(7, 15, 7) | bare)
    rejected = engine_output(alone.folder / "energyplus", *tower).sum() / 1000
    assert overall["heat_into_ground"] >= 0.9 * rejected > 1000
    assert left <= 0.1 * rejected
    units = results.hourly["building.cooling_electric_power"].sum() / 1000
    assert overall["electricity"] > units > 0.1 * overall["cooling"]


@pytest.mark.parametrize("name", ["FurnaceWithDXSystem", "HeatPump", "VariableRefrigerantFlow_5Zone"])
def test_coils_keep_their_output_and_lose_their_energy(tmp_path, name):
    study, _, _ = started(tmp_path, from_corpus(tmp_path, f"24.2/{name}.idf"))
    for duty, period in (("heating", JANUARY), ("cooling", JULY)):
        results, _, before, after = sound_run(study, period)
        ours = results.hourly.filter(regex=rf"_pump\.({duty}{'|backup' * (duty == 'heating')})_electric_power")
        terminals = results.summary["energyplus"]["other_equipment"]  # A VRF's terminals keep their own few watts.
        assert terminals <= (5 * 30 * 72 / 1000 if "Refrigerant" in name else 0)
        assert list(after["end_uses"][duty]) == ["electricity"]
        assert -1e-6 < after["end_uses"][duty]["electricity"] - ours.to_numpy().sum() / 1000 < terminals + 1e-3
        assert after["end_uses"]["fans"] == pytest.approx(before["end_uses"]["fans"], rel=1e-12)
        assert any("zones do not feel" in note for note in results.summary["notes"])


def test_air_source_plant_heat_pumps_give_way_to_ground_source_ones(tmp_path):
    study, written, notes = started(tmp_path, from_corpus(tmp_path, "24.2/PlantLoopHeatPump_EIR_AirSource.idf"))
    assert list(written["building"]["plant"]) == ["chilled_water"]
    assert "Heating" in notes.partition("is left as it is, since it gives")[0]
    results = cosim.run(study, overrides=JULY)
    before, after = (results.summary["whole_building"][side]["end_uses"] for side in ("before", "after"))
    ours = results.hourly["cooling_heat_pump.electric_power"].sum() / 1000
    assert after["cooling"]["electricity"] == pytest.approx(ours, rel=1e-6)
    assert 0 < ours < before["cooling"]["electricity"]
    assert results.summary["energy_balance_error"] <= 1e-3


@pytest.mark.parametrize("name", ["openstudio/honeybee_wshp_gshp.idf", "24.2/GSHP-Slinky.idf"])
def test_what_stands_for_the_ground_becomes_a_borefield(tmp_path, name):
    study, written, notes = started(tmp_path, from_corpus(tmp_path, name))
    assert "stands for the ground, and a borefield takes its place" in notes
    assert written["components"]["field"]["fluid"] == "water"
    _, overall, _, _ = sound_run(study, JULY)
    assert overall["heat_into_ground"] > overall["cooling"]


def test_an_ice_store_and_its_chiller_stay_with_a_note(tmp_path):
    _, written, notes = started(tmp_path, from_corpus(tmp_path, "24.2/5ZoneIceStorage.idf"))
    assert list(written["building"]["plant"]) == ["hot_water"]
    assert '"Central Chiller" is left as it is, since it works with an ice store' in notes


def test_tap_water_is_an_option(tmp_path):
    heater = "WaterHeater:Mixed,Tank,0.3,Sixty,2,80,Cycle,20000,0,,,NaturalGas,0.8,,0,NaturalGas,0,0,NaturalGas,0,"
    heater += (
        "Schedule,Twenty,,,2,1,2,1,0.00002,Occupied;Schedule:Constant,Sixty,Any,55;Schedule:Constant,Twenty,Any,20;"
    )
    _, written, notes = started(tmp_path, office_text() + heater, output="without.toml")
    assert "load" not in written["building"]
    assert "--hot-water" in notes
    assert geocosim("init", "model.idf", CHICAGO.name, "--hot-water").returncode == 0
    results, _, before, after = sound_run("study.toml", JULY)
    assert results.hourly["taps.heating_demand"].sum() / 1000 == pytest.approx(0.8 * before["gas"], rel=1e-3)
    assert list(after["end_uses"]["hot_water"]) == ["electricity"]
    assert after["gas"] == 0


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"building.loop.x": {"name": "Hot Water Loop", "design_temperature": 45}}, 'Did you mean "Hot Water Hot'),
        ({"building.loop.x": {"name": "A", "heating_curve": [[-10, 30], [15, 60]]}}, "hotter water at the colder air"),
        ({"building.loop.x": {"name": "A", "dead_band": [30, 5]}}, "give the low temperature"),
        ({"building.plant.hot_water.joins": "A"}, "name either the equipment"),
    ],
)
def test_bad_settings_of_a_loop_are_refused(settings, message):
    with pytest.raises(cosim.InputError, match=message):
        cosim.run("office-gshp", overrides=settings)
