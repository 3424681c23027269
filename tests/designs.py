"""Designs that the tests start from."""

from pytest import approx

from fieldqa.engine import check, load_design

HSN, ENP, RT5, SMD = "X-HSN 24", "X-ENP-19", "S-RT5+ M9", "S-MD 12-24"
WELD = "arc spot weld"


def support(fastener=HSN, low=0.25, high=None, steel="A36", **more):
    return {"frame_fastener": fastener, "flange_min_in": low, "flange_max_in": high or low, "steel": steel, **more}


def wind(shear=None, uplift=None):
    return [{"type": "wind", "shear_plf": shear, "uplift_psf": uplift}]


# ESR-2776 Figure 8, with a demand.
EXAMPLE = {
    "deck": "B",
    "gauge": 20,
    "deck_fu_ksi": 65,
    "span_ft": 6,
    "spans": 3,
    "supports": [support()],
    "pattern": "36/7",
    "sidelap": "S-SLC 02",
    "sidelap_spacing_in": 12,
    "method": "ASD",
    "loads": [{"type": "seismic", "shear_plf": 800}],
}
# PROFIS guide §3.4, example 1.
PROFIS = EXAMPLE | {
    "gauge": 22,
    "pattern": "36/4",
    "sidelap_spacing_in": 24,
    "loads": wind(300, 20),
    "min_stiffness_kip_in": 15,
}
TWO_SUPPORTS = EXAMPLE | {
    "supports": [support(HSN, 0.1875, 0.375, name="Joists"), support(ENP, 0.25, 0.75, "A992", name="Beams")],
    "loads": [*wind(600, 30), {"type": "seismic", "shear_plf": 800}],
    "min_stiffness_kip_in": 15,
}
SCREWED = EXAMPLE | {"deck_fu_ksi": 45, "supports": [support(SMD)], "loads": wind()}
# PROFIS guide §3.4, example 2. D is illegible there; 7,237 gives its G'.
N_DECK = EXAMPLE | {
    "deck": "N",
    "gauge": 22,
    "deck_fu_ksi": 55,
    "span_ft": 7,
    "supports": [support(ENP)],
    "pattern": "24/8",
    "sidelap": "#12",
    "sidelap_spacing_in": 24,
    "method": "LRFD",
    "loads": wind(500, 45),
    "supplied": {
        "source": "PROFIS guide example 2",
        "width_in": 24,
        "depth_in": 3,
        "pitch_in": 8,
        "developed_in": 12.863,
        "inertia_in4_ft": 0.808,
        "alpha": 2.6,
        "sum_x2_w2": 1.046,
        "edge_fasteners": 0,
        "fasteners_per_ft": 3,
        "uplift_k": 6,
        "tributary_in": 8,
        "warping_in": 7237,
        "wind_factor": 0.7,
    },
}
# Made-up weld values: only the handling of supplied values is under test.
WELDED = EXAMPLE | {
    "supports": [support("5/8 in puddle weld")],
    "loads": [{"type": "seismic", "shear_plf": 400}],
    "supplied": {
        "source": "Test values",
        "frame_shear_lb": 2000,
        "frame_flexibility_in_kip": 0.006,
        "seismic_factor": 3,
    },
}
PUDDLE_WELDED = EXAMPLE | {
    "gauge": 22,
    "deck_fu_ksi": 45,
    "supports": [support(WELD, weld_diameter_in=0.625)],
    "pattern": "36/4",
    "sidelap": "#10",
    "sidelap_spacing_in": None,
    "sidelaps_per_span": 2,
    "loads": wind(200),
}
PLAIN_SCREWED = PUDDLE_WELDED | {"supports": [support("#12")], "loads": wind(140)}
# Made-up ratings for another maker's pin.
RATED = EXAMPLE | {
    "supports": [support("K64062 pin")],
    "loads": None,
    "rated": {"source": "Test table", "wind_shear_plf": 600, "seismic_shear_plf": 500, "uplift_psf": 80},
}
# PROFIS guide §4.3.
FILLED = PROFIS | {
    "deck": "composite",
    "deck_fu_ksi": 45,
    "supports": [support(RT5)],
    "loads": wind(300),
    "concrete": {"strength_psi": 3000, "cover_in": 4, "unit_weight_pcf": 145, "studs_carry_shear": True},
    "supplied": {
        "source": "PROFIS guide 4.3",
        "width_in": 36,
        "depth_in": 2,
        "pitch_in": 12,
        "developed_in": 14.472,
        "alpha": 1.333,
    },
}
# X-HVB guide Annex B.
BEAM = {
    "kind": "beam",
    "connector": "X-HVB 110",
    "orientation": "along",
    "per_rib": 2,
    "connectors": 20,
    "flange_min_mm": 10,
    "steel": "S275",
    "concrete_class": "C25/30",
    "slab_mm": 120,
    "ribs": "transverse",
    "rib_height_mm": 51,
    "rib_width_mm": 114,
    "sheet_mm": 1,
    "shear_kn": 520,
}


def result(base=EXAMPLE, **changes):
    return check(load_design(base | changes))


def shear(base=EXAMPLE, **changes):
    found = result(base, **changes)
    assert found.cases, found.reasons
    return found.cases[0].shear_capacity_plf


def gap(base=EXAMPLE, **changes):
    """The reason why a design is not covered, having checked that it comes with no number."""
    found = result(base, **changes)
    assert found.status == "not_covered"
    assert (found.cases, found.stiffness_kip_in, found.uplift_capacity_psf) == ((), None, None)
    return found.reasons[0]


def step(found, symbol):
    return next(line.value for line in found.steps if line.symbol == symbol)


def near(published):
    return approx(published, rel=0.002)
