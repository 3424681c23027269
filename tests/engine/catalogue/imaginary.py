"""A profile, a nail and a weld that no one makes, added by table rows alone.

Tables are read at import, so this module reports on them from a process of its own, given their parent folder.
"""

import csv
import json
import shutil
import sys
from pathlib import Path

NAIL, WELD, DECK = "X-IMG 7", "imaginary weld", "Q"
BY_GAUGE = {"decks": DECK, "pattern": "30/4"}
LIKE_A_NAIL = {"use": "deck", "decks": DECK, "flange_min_in": 0.2, "steel_fu_min_ksi": 58, "steel_fu_below_ksi": 91}
ROWS = {
    "profiles": [
        {"deck": DECK, "title": DECK, "width_in": 30, "depth_in": 2, "pitch_in": 10, "developed_per_pitch": 1.3}
        | {"lap": "interlocked"}
    ],
    "sections": [
        {"decks": DECK, "gauge": 20, "thickness_in": 0.036, "inertia_in4_ft": 0.4, "local_buckling_asd_plf": 1500}
    ],
    "patterns": [
        BY_GAUGE | {"positions_in": "0 10 20 30", "tributary_in": 10, "uplift_k": 3, "interlocked_per_ft": 1.6}
    ],
    "pattern_constants": [
        BY_GAUGE | {"edition": "S310-20", "alpha": 1.333, "sum_x2_in2": 500, "a": 1, "n_per_ft": 1.6, "d_20": 3000}
    ],
    "fasteners": [
        LIKE_A_NAIL
        | {"fastener": NAIL, "kind": "nail", "standoff_min_mm": 3, "standoff_max_mm": 4, "colors": "blue red"}
        | {"checks": "placed clamped ring", "offered": "yes"},
        LIKE_A_NAIL | {"fastener": WELD, "kind": "weld", "checks": "placed clamped round", "offered": "yes"},
    ],
    "visual_checks": [
        {"check": "ring", "key": "ring", "words": "Ring crushed", "fault": "Ring whole"},
        {"check": "round", "key": "round", "words": "Fused all round", "fault": "Not fused"},
    ],
    "bands": [{"fastener": name, "band": "any", "from_in": 0.2} for name in (NAIL, WELD)],
    "tools": [{"fastener": NAIL, "tool": "DX 0", "flange_min_in": 0.2}],
    "cartridge_starts": [{"fastener": NAIL, "color": "blue", "power": 3}],
    "calculated_connections": [{"fastener": NAIL, "coefficient": 40}],
    "flexibilities": [{"connection": NAIL, "in_kip_20": 0.005}],
    "closest_sidelaps": [
        {"decks": DECK, "fastener": NAIL, "band": "any", "patterns": "30/4", "gauges": 20, "calculated_in": 4}
    ],
    "pullout": [{"fastener": NAIL, "steel_fu_ksi": 58, "thickness_in": 0.2, "asd_lb": 450}],
    "pullover": [{"fastener": NAIL, "asd_lb_20": 500}],
}
DESIGN = {
    "deck": "q",
    "gauge": 20,
    "deck_fu_ksi": 65,
    "span_ft": 6,
    "supports": [{"frame_fastener": "ximg7", "flange_min_in": 0.25, "steel": "A36"}],
    "pattern": "30/4",
    "sidelap": "#10",
    "sidelap_spacing_in": 12,
    "method": "ASD",
    "loads": [{"type": "wind", "shear_plf": 200, "uplift_psf": 10}],
}


def write_tables(source, target, without=None):
    shutil.copytree(source, target)
    for table, rows in ROWS.items():
        path = target / f"{table}.csv"
        columns = path.read_text(encoding="utf-8").partition("\n")[0].split(",")
        with path.open("a", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, columns, lineterminator="\n")
            writer.writerows([] if table == without else [row | {"source": "Imagined"} for row in rows])


def report(folder):
    from fieldqa.engine import Invalid, check, load_design, select

    def result(design):
        try:
            return check(load_design(design)).as_json()
        except Invalid as error:
            return {"status": "unknown name", "reasons": list(error.fields)}

    in_b_deck = DESIGN | {"deck": "B", "pattern": "36/4"}
    listed_nail = DESIGN | {"supports": [{"frame_fastener": "X-HSN 24", "flange_min_in": 0.25, "steel": "A36"}]}
    found = {"result": result(DESIGN), "select": select(flange_in=0.25)}
    found["mixed"] = [result(design)["status"] for design in (in_b_deck, listed_nail, DESIGN | {"pattern": "36/7"})]
    return found | (pages(folder) if "--pages" in sys.argv else {})


def pages(folder):
    from fieldqa.engine.install import standoff
    from tests.site import Site, text

    site = Site(folder / "data").staff()
    zone = site.zone(DESIGN, area_ft2=10_000)
    card = site.browser().get(f"{zone['card']}?flange={DESIGN['supports'][0]['flange_min_in']}")
    readings = [{"standoff": 3.5, "checks": True}, {"standoff": 7, "checks": True}, {"standoff": 4, "checks": "ring"}]
    return {
        "card": text(card),
        "card_html": card.text,
        "form": text(site.browser("inspector").get(f"{zone['path']}/inspect")),
        "verdicts": [each["verdict"] for each in site.inspect(zone, readings)["readings"]],
        "findings": [each["description"] for each in site.findings(zone)],
        "quantities": site.viewer("GET", f"{zone['path']}/quantities"),
        "weld_checks": list(standoff.visual_checks(WELD).values()),
    }


if __name__ == "__main__":
    from fieldqa import resources

    given, shipped = Path(sys.argv[1]), resources.folder
    resources.folder = lambda name: given / name if name == "tables" else shipped(name)
    print(json.dumps(report(given)))
