"""Layouts against GHEDesigner 2.1.1, and sizes from monthly loads against GHEtool 2.4.1."""

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist

import cosim
from design_cases import ATLANTA, atlanta, monthly, places, polygon
from fmu.ground import Borefield
from fmu.slave import Instance

EQUAL_FLUID = {"boundary_condition": "equal_fluid_temperature"}


@pytest.mark.parametrize(
    ("case", "no_go", "scale", "most", "theirs"),
    [
        ("their plot", 1, 1, 8660, 8752),
        ("it without its no-go zone", 0, 1, 8660, 8738),
        ("it at twice the load", 1, 2, 26450, 27221),
    ],
)
def test_l1_to_l3_the_search(tmp_path, case, no_go, scale, most, theirs, evidence):
    plot = {"boundary": polygon("plot"), "no_go": [polygon("no_go_1")] * no_go, "min_spacing": 5}
    sizing = cosim.size(atlanta(tmp_path, plot=plot, scale=scale)).summary["sizing"]
    what = f"Drilling on {case}, m: our search, and their row-wise layout under our solver"
    evidence("GHEDesigner 2.1.1", "peer").within(what, sizing["total_length"], high=most, theirs=theirs)
    land = shapely.Polygon(plot["boundary"], plot["no_go"])
    assert shapely.contains_xy(land, *np.array(sizing["layout"]).T).all()
    assert pdist(sizing["layout"]).min() >= 5
    assert sizing["margin"] >= 0
    assert 60 <= sizing["length"] <= 135


@pytest.mark.parametrize(
    ("layout", "exact", "own"),
    [
        ("L1-birectangle", 131.2, 133.52),
        ("L1-rowwise", 132.6, 134.11),
        ("L1-prototype", 134.5, None),
        ("L2-birectangle", 130.6, 132.88),
        ("L2-rowwise", 132.3, 133.78),
        ("L2-prototype", 134.4, None),
        ("L3-birectangle", 127.7, 133.16),
        ("L3-rowwise", 130.6, 134.58),
        ("L3-prototype", 134.7, None),
        ("L4-near-square", 123.0, 128.00),
    ],
)
def test_l1_to_l4_the_stored_layouts(tmp_path, layout, exact, own, evidence):
    def length(**field):
        return cosim.size(atlanta(tmp_path, layout, scale=1 + ("L3" in layout), **field)).summary["sizing"]["length"]

    assert length() == pytest.approx(exact, rel=0.005)  # Recomputed by a prototype.
    if own:
        what = f"Length of their {layout[3:]} layout of {len(places(f'layout-{layout}'))} boreholes, m"
        evidence("GHEDesigner 2.1.1", "peer").close(what, length(**EQUAL_FLUID), own, rel=0.02)


def test_l5_coaxial(tmp_path, evidence):
    pipes = {"pipes": "coaxial", "leg_spacing": None, "pipe_inner_radius": 0.0221, "pipe_outer_radius": 0.025}
    pipes |= {"outer_pipe_inner_radius": 0.0487, "outer_pipe_outer_radius": 0.055, **EQUAL_FLUID}
    settings = {key: value for key, value in (ATLANTA | pipes).items() if key != "type"}
    field = Borefield(**settings, rows=12, columns=12, spacing=5, length=123.14, design_mass_flow=115.2)
    step = Instance(field).step(20 * 8760 * 3600, imposed_heat=144 * 123.14, mass_flow=115.2)
    peer = evidence("GHEDesigner 2.1.1", "peer")
    peer.close("144 coaxial boreholes: effective resistance, m K/W", step.effective_resistance, 0.1021, rel=0.03)
    peer.close("The same: g after 20 years", (step.wall_temperature - 18.3) * 4 * np.pi, 47.62, rel=0.01)
    length = cosim.size(atlanta(tmp_path, "L5-near-square-coaxial", flow=0.8, **pipes)).summary["sizing"]["length"]
    reason = (
        "For its first hours it puts a U-tube in a borehole of 0.103 m radius in place of this one of 0.07 m. Its g "
        "after 6 h is then 0.26, where ours and the line source's are 0.88"
    )
    peer.missed("Length of 144 coaxial boreholes, m", length, 123.14, reason)


LAYERS = [
    {"conductivity": 1.6, "heat_capacity": 2.2e6, "thickness": 25},
    {"conductivity": 2.4, "heat_capacity": 2.4e6, "thickness": 45},
    {"conductivity": 3.2, "heat_capacity": 2.3e6},
]
LAYERED = {"geothermal_gradient": 0.025, "rows": 8, "columns": 8, "borehole_resistance": 0.12, "layers": LAYERS}


@pytest.mark.parametrize(
    ("case", "kind", "highest", "field", "theirs", "month"),
    [
        ("heating", "heating", 16, {}, 91.46, "01"),
        ("cooling", "cooling", 16, {}, 118.71, "08"),
        ("cooling at 0.02 K/m, to 17 C", "cooling", 17, {"geothermal_gradient": 0.02}, 126.47, "08"),
        ("the same to 16 C", "cooling", 16, {"geothermal_gradient": 0.02}, 175.68, "08"),
        ("heating in three layers", "heating", 20, LAYERED, 126.67, "01"),
    ],
)
def test_m_monthly_loads(tmp_path, case, kind, highest, field, theirs, month, evidence):
    results = cosim.size(monthly(tmp_path, kind, (0, highest), **field))
    sizing = results.summary["sizing"]
    what = f"Length from monthly loads with peaks, m: {case}"
    evidence("GHEtool 2.4.1", "peer").close(what, sizing["length"], theirs, rel=0.015)
    assert (sizing["binding_year"], sizing["binding_time"][5:7], results.warnings) == (20, month, [])


def test_m5_no_length_will_do_and_the_nearest_miss_is_not_the_longest(tmp_path):
    # Recomputed: 0.77 K short at about 220 m.
    with pytest.raises(cosim.RunError, match=r"At 2[12]\d.* m the mean fluid passes it by 0\.7[5-9] K.* nearest miss"):
        cosim.size(monthly(tmp_path, "cooling", (0, 16), geothermal_gradient=0.03))
