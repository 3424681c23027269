"""Random valid designs. Most draws are ones that the reports cover, so that the properties are really exercised."""

from hypothesis import strategies as st

from tests.designs import BEAM, ENP, FILLED, HSN, N_DECK, RATED, RT5, SMD, WELD, WELDED, support

NO_RIBS = dict.fromkeys(("rib_height_mm", "rib_width_mm", "sheet_mm"))
RANGES = {
    HSN: (0.125, 0.1875, 0.25, 0.375),
    RT5: (0.1875, 0.25, 0.375),
    ENP: (0.25, 0.4, 0.5, 1),
    SMD: (0.0598, 0.1, 0.125, 0.25),
    WELD: (0.125, 0.25, 0.5),
    "#12": (0.125, 0.1875, 0.25),
    "#14": (0.125, 0.1875, 0.25),
}


def optional(strategy):
    return st.none() | strategy


@st.composite
def supports(draw, fasteners):
    fastener = draw(st.sampled_from(fasteners))
    low, high = sorted(draw(st.sampled_from(RANGES[fastener])) for _ in range(2))
    weld = {"weld_diameter_in": draw(st.sampled_from([0.5, 0.625, 0.75]))} if fastener == WELD else {}
    return support(fastener, low, high, draw(st.sampled_from(["A36", "A992", "Fu 70"])), **weld)


@st.composite
def decks(draw):
    deck, fasteners, patterns, sidelaps, edition = draw(
        st.sampled_from(
            [
                *[
                    (
                        name,
                        (HSN, ENP, SMD),
                        ("36/4", "36/5", "36/7", "36/9", "36/11", "36/3"),
                        ("S-SLC 02", "S-SLC 01", "#10", "#12"),
                        "S310-20",
                    )
                    for name in ("B", "B", "BI")
                ],
                ("B", (WELD, "#12", "#14"), ("36/4", "36/5", "36/7", "36/7/4"), ("#10", "#12"), "S310-20"),
                ("B", (HSN, ENP), ("36/7/4", "36/9/7", "36/11/4"), ("S-SLC 02", "#10"), "S310-20"),
                ("N", (HSN, ENP, WELD), ("24/4", "24/8"), ("#10", "#12"), "S310-20"),
                ("B", (RT5,), ("36/4", "36/7"), ("S-SLC 02", "#10"), "S310-20"),
                ("PLB", (HSN,), ("36/7", "36/11"), ("VSC2",), "S310-20"),
                ("PLB", (ENP,), ("36/6", "36/8"), ("VSC2",), "S310-20"),
                ("BI", (SMD,), ("36/4", "36/9"), ("button punch", "#10"), "DDM03"),
            ]
        )
    )
    load = st.fixed_dictionaries(
        {
            "type": st.sampled_from(["wind", "seismic", "other"]),
            "shear_plf": optional(st.integers(100, 1800)),
            "uplift_psf": optional(st.integers(1, 90)),
        }
    )
    return {
        "deck": deck,
        "gauge": draw(st.sampled_from([22, 20, 19, 18, 16])),
        "deck_fu_ksi": draw(st.sampled_from([65, 65, 55, 60, 45, 50, 80, 92])),
        "span_ft": draw(st.integers(24, 168)) / 12,
        "spans": draw(st.sampled_from([3, 3, None, 4, 2, 1])),
        "supports": draw(st.lists(supports(fasteners), min_size=1, max_size=2)),
        "pattern": draw(st.sampled_from(patterns)),
        "sidelap": draw(st.sampled_from(sidelaps)),
        **draw(
            st.fixed_dictionaries({"sidelap_spacing_in": st.integers(4, 160).map(lambda n: n / 4)})
            | st.fixed_dictionaries({"sidelaps_per_span": st.integers(1, 30)})
        ),
        "edge_spacing_in": draw(st.sampled_from([None, None, 4, 12])),
        "method": draw(st.sampled_from(["ASD", "LRFD", "LSD"])),
        "edition": edition,
        "loads": draw(st.lists(load, min_size=1, max_size=2)),
        "min_stiffness_kip_in": draw(optional(st.integers(5, 60))),
    }


beams = st.fixed_dictionaries(
    {
        "connector": st.sampled_from(["X-HVB 110", "X-HVB 125", "X-HVB 95", "X-HVB 80", "X-HVB 40"]),
        "orientation": st.sampled_from(["along", "across"]),
        "ribs": st.sampled_from(["transverse", "parallel", "none"]),
        "per_rib": st.integers(1, 3),
        "connectors": st.integers(1, 60),
        "rib_height_mm": st.integers(20, 80),
        "rib_width_mm": st.integers(30, 200),
        "slab_mm": st.integers(120, 200),
        "shear_kn": optional(st.integers(50, 1500)),
        "full_shear_kn": optional(st.integers(50, 3000)),
        "fire": optional(
            st.fixed_dictionaries({"temperature_c": st.integers(20, 900), "shear_kn": optional(st.integers(10, 500))})
        ),
        "stud": optional(
            st.fixed_dictionaries(
                {
                    "diameter_mm": st.sampled_from([19, 22, 16]),
                    "height_mm": st.integers(50, 150),
                    "fu_mpa": st.just(450),
                    "concrete_modulus_mpa": st.just(31_000),
                }
            )
        ),
    }
).map(lambda changes: BEAM | changes | (NO_RIBS if changes["ribs"] == "none" else {}))


@st.composite
def odd_decks(draw):
    """Valid to enter but mostly not covered: parts of one design in another, and values at the ends of their ranges."""
    design, donor = draw(decks()), draw(decks() | st.sampled_from([N_DECK, WELDED, FILLED]))
    design |= {
        key: donor[key]
        for key in draw(st.sets(st.sampled_from(["deck", "pattern", "sidelap", "concrete", "supports"])))
        if key in donor
    }
    if "supplied" in donor:
        design |= {key: donor[key] for key in ("supplied", "method", "supports")}
    extremes = {
        "gauge": st.integers(10, 30),
        "span_ft": st.sampled_from([1, 30]),
        "deck_fu_ksi": st.sampled_from([42, 130]),
        "spans": st.just(20),
        "deck_thickness_in": st.sampled_from([0.01, 0.033, 0.15]),
    }
    return design | draw(st.fixed_dictionaries({}, optional=extremes))


rated = decks().map(lambda design: design | {"rated": RATED["rated"] | {"stiffness_kip_in": 30}})
covered_mostly = st.one_of(decks(), decks(), rated, st.sampled_from([N_DECK, WELDED, FILLED]))
any_design = covered_mostly | odd_decks() | beams
