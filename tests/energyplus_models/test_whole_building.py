"""The whole building before and after, its prices, and the checks on every result."""

import gzip
import re
import shutil
import subprocess

import psutil
import pytest

import cosim
from corpus.twins import during
from energyplus_models.installation import data_dictionary
from support import CHICAGO, OFFICE, ROOT, data_file, edit, field_study, from_corpus, geocosim, office_text, opened

JANUARY = during(1, 15, 3)
METERS = "Output:Meter,Electricity:Facility,RunPeriod;Output:Meter,NaturalGas:Facility,RunPeriod;"
METERS += "Output:Meter,ElectricityPurchased:Facility,RunPeriod;"


def metered(folder, meter):
    """Return the kWh of a meter in the engine's last run period."""
    dictionary, data = (folder / "eplusout.eso").read_text().split("End of Data Dictionary")
    code = re.search(rf"(?m)^(\d+),\d+,{meter} \[J\] !RunPeriod", dictionary)[1]
    return float(re.findall(rf"(?m)^{code},([^,]+)", data)[-1]) / 3.6e6


def test_a_year_of_five_zones_with_no_edit(tmp_path):
    text = gzip.decompress(data_file("idf/5ZoneAirCooled.idf.gz").read_bytes()).decode()
    (tmp_path / "model.idf").write_text(text + METERS)
    assert geocosim("init", "model.idf", CHICAGO).returncode == 0
    shown = geocosim("run", "study.toml", "-o", "out").stdout
    summary = cosim.read_results("out").summary
    before, after = (summary["whole_building"][side] for side in ("before", "after"))
    assert summary["overall"]["seasonal_cop"] > 3.5
    assert (before["electricity"], before["gas"]) == pytest.approx((43_511, 19_019), rel=0.002)  # The stock program's.
    for meter in ("Electricity:Facility", "ElectricityPurchased:Facility"):
        assert after["electricity"] == pytest.approx(metered(tmp_path / "out/energyplus", meter), rel=0.005)
    assert after["gas"] == 0

    # Apart from the meters: what the rest of the building used before, and the plant's own account.
    rest = before["electricity"] - before["end_uses"]["cooling"]["electricity"]
    assert after["electricity"] == pytest.approx(rest + summary["overall"]["electricity"], rel=0.005)
    assert before["cost"] == pytest.approx(0.2 * before["electricity"] + 0.9 * before["gas"] / 11)
    assert after["co2"] == pytest.approx(0.3 * after["electricity"])
    assert summary["economics"]["first_year_saving"] == pytest.approx(before["cost"] - after["cost"])
    assert re.search(r"Whole building: energy saved +24\.\d % \(In kWh: electricity 43,5", shown)
    with opened("out/report.html") as page:
        assert f"{after['electricity']:,.0f}" in page.text_content("#whole-building")
        assert "Heating: gas" in page.text_content("#end-uses")


def test_before_is_what_the_stock_program_gives(tmp_path):
    period = "RunPeriod,Days,7,15,2017,7,17,2017,Saturday,No,No,No,Yes,Yes;"
    (tmp_path / "model.idf").write_text(edit(office_text(), "RunPeriod", None) + period + METERS)
    stock = [data_dictionary().with_name("energyplus"), "-w", CHICAGO, "-d", "stock", "model.idf"]
    subprocess.run(stock, capture_output=True, check=True)
    overrides = during(7, 15, 3) | {"building.model": "model.idf", "building.compare": True}
    before = cosim.run("office-gshp", overrides=overrides).summary["whole_building"]["before"]
    assert before["electricity"] == pytest.approx(metered(tmp_path / "stock", "Electricity:Facility"), rel=0.002)
    peak = re.findall(r"(?m)^\d+,[^,]+,[^,]+(?:, ?\d+){4},([^,]+)", (tmp_path / "stock/eplusout.eso").read_text())
    assert before["peak_electricity"] == pytest.approx(max(map(float, peak)) / 900, rel=0.002)


def test_a_changed_model_is_compared_anew(tmp_path):
    lighting = []
    for watts in (7, 14):
        (tmp_path / "model.idf").write_text(edit(office_text(), "Lights", {6: watts}))
        overrides = during(1, 16, 1) | {"building.model": "model.idf", "building.compare": True}
        whole = cosim.run("office-gshp", overrides=overrides).summary["whole_building"]
        lighting.append(whole["before"]["end_uses"]["lighting"]["electricity"])
    assert lighting[1] == pytest.approx(2 * lighting[0])


def test_a_failed_run_stops_the_comparison(tmp_path):
    (tmp_path / "mine.py").write_text("""
from fmu.slave import Slave, Variable
class Broken(Slave):
    outputs = (Variable("value", "", ""),)
    @staticmethod
    def step(parameters, state, inputs, outputs, dt):
        raise ValueError("no")
""")
    overrides = {"components.broken.type": "mine.py:Broken", "building.compare": True, "study.years": 200}
    earlier = {child.pid for child in psutil.Process().children()}
    with pytest.raises(cosim.RunError, match="broken failed"):
        cosim.run("office-gshp", overrides=overrides)
    assert {child.pid for child in psutil.Process().children()} <= earlier


def test_a_model_that_fails_only_as_it_is_keeps_its_coupled_results(tmp_path):
    model = from_corpus(tmp_path, "24.2/GSHP-GLHE-CalcGFunctions.idf")
    model.write_text(model.read_text().replace("UHFcalc", "UBHWTcalc"))  # The engine's library cannot work these out.
    study = cosim.init(model, CHICAGO, tmp_path / "study.toml").study
    results = cosim.run(study, overrides=JANUARY | {"building.compare": True})
    assert results.summary["overall"]["heat_from_ground"] > 0
    assert "whole_building" not in results.summary
    assert any("the model fails as it is" in warning and "G-functions" in warning for warning in results.warnings)


def test_size_and_sweep_work_on_the_example_as_init_wrote_it(tmp_path):
    study = cosim.examples("shop-rooftop", "shop")
    (tmp_path / "shop/shop.idf").write_text(edit((tmp_path / "shop/shop.idf").read_text(), "Timestep", {1: 1}))
    sized = cosim.size(study).summary
    assert len(sized["yearly"]) == 20
    assert 0 <= sized["sizing"]["margin"] < 0.3
    assert 90 < sized["sizing"]["length"] < 160
    assert sized["whole_building"]["hours"] == 8760
    table = cosim.sweep(study, workers=1).table
    assert list(table["components.field.length"]) == [110, 135, 160]  # Drilling costs more than it saves.
    assert table["npv"].is_monotonic_decreasing


def test_a_short_period_skips_the_pricing_with_a_note():
    results = cosim.run("shop-rooftop", overrides=JANUARY)
    assert "economics" not in results.summary
    assert any("at least one year" in note for note in results.summary["notes"])
    assert not results.warnings


def test_a_study_that_the_released_init_wrote_means_what_it_meant(tmp_path):
    text = (OFFICE / "office.idf").read_text().replace("Default, , , 50, VariableFlow", "Default, , , 82, VariableFlow")
    (tmp_path / "model.idf").write_text(text)
    shutil.copyfile(ROOT / "tests/released/init/study.toml", "study.toml")
    results = cosim.run("study.toml", overrides=JANUARY)
    overall = results.summary["overall"]
    released = {"heating": 565.5, "backup_heat": 565.5}  # kWh, by release 0.1.0.
    assert {name: overall[name] for name in released} == pytest.approx(released, rel=0.02)
    assert "whole_building" not in results.summary
    assert any("is resistance heat" in warning for warning in results.warnings)


def test_a_building_that_is_less_comfortable_is_a_warning():
    small = {f"components.heating_heat_pump.{name}_capacity": 1000 for name in ("heating", "backup")}
    results = cosim.run("office-gshp", overrides=JANUARY | small | {"building.compare": True})
    assert any("less comfortable than before" in warning for warning in results.warnings)


def test_an_idle_ground_is_a_warning():
    too_hot = {
        "components.heating_heat_pump.max_supply_temperature": 20,
        "components.heating_heat_pump.backup_capacity": 1e5,
    }
    results = cosim.run("office-gshp", overrides=JANUARY | too_hot)
    assert any("The ground is nearly idle" in warning for warning in results.warnings)


def test_an_impossible_temperature_is_the_first_warning(tmp_path):
    results = cosim.run(field_study(tmp_path, [3e6] * 8760), overrides={"study.days": 2})
    assert "would freeze or boil" in results.warnings[0]
