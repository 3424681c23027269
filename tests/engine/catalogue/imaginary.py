"""A profile, a nail, a screw, a weld and a sidelap that no one makes, added by table rows alone.

Tables are read at import, so this module reports on them from a process of its own, given their parent folder.
"""

import csv
import json
import shutil
import sys
from pathlib import Path

NAIL, SCREW, WELD, SIDELAP, DECK = "X-IMG 7", "S-IMG 8", "imaginary weld", "Z-LAP 9", "Q"
BY_GAUGE = {"decks": DECK, "pattern": "30/4"}
LIKE_A_NAIL = {"use": "deck", "decks": DECK, "flange_min_in": 0.2, "steel_fu_min_ksi": 58, "steel_fu_below_ksi": 91}
# Without any one of these tables, `DESIGN` is not covered.
ROWS = {
    "profiles": [
        {"deck": DECK, "title": DECK, "width_in": 30, "depth_in": 2, "pitch_in": 10, "developed_per_pitch": 1.3}
        | {"lap": "interlocked"}
    ],
    "sections": [
        {"decks": DECK, "gauge": 20, "thickness_in": 0.036, "inertia_in4_ft": 0.4, "local_buckling_asd_plf": 1500}
    ],
    "patterns": [
        BY_GAUGE | {"positions_in": "0 10 20 30", "tributary_in": 10, "uplift_k": 3, "interlocked_per_ft": 1.6},
        {"decks": DECK, "pattern": "30/8", "positions_in": "0 0 10 10 20 20 30 30", "interlocked_per_ft": 3.2},
    ],
    "pattern_constants": [
        BY_GAUGE | {"edition": "S310-20", "alpha": 1.333, "sum_x2_in2": 500, "a": 1, "n_per_ft": 1.6, "d_20": 3000}
    ],
    "fasteners": [
        LIKE_A_NAIL
        | {"fastener": NAIL, "kind": "nail", "standoff_min_mm": 3, "standoff_max_mm": 4, "colors": "blue red"}
        | {"checks": "placed clamped ring", "offered": "yes", "mark": "ESR-0"},
        LIKE_A_NAIL
        | {"fastener": SCREW, "kind": "screw", "checks": "placed seated threads", "strengths": "screw_connections"},
        LIKE_A_NAIL | {"fastener": WELD, "kind": "weld", "checks": "placed clamped round", "offered": "yes"},
    ],
    "visual_checks": [
        {"check": "ring", "key": "ring", "words": "Ring crushed", "fault": "Ring whole"},
        {"check": "round", "key": "round", "words": "Fused all round", "fault": "Not fused"},
    ],
    "bands": [{"fastener": name, "band": "any", "from_in": 0.2} for name in (NAIL, SCREW, WELD)],
    "tools": [{"fastener": NAIL, "tool": "DX 0", "flange_min_in": 0.2}],
    "cartridge_starts": [{"fastener": NAIL, "color": "blue", "power": 3}],
    "calculated_connections": [{"fastener": NAIL, "coefficient": 40}],
    "flexibilities": [{"connection": name, "in_kip_20": 0.005} for name in (NAIL, SCREW)],
    "closest_sidelaps": [
        {"decks": DECK, "fastener": NAIL, "band": "any", "patterns": "30/4", "gauges": 20}
        | {"calculated_in": 4, "slc_in": 6}
    ],
    "pullout": [{"fastener": NAIL, "steel_fu_ksi": 58, "thickness_in": 0.2, "asd_lb": 450}],
    "pullover": [{"fastener": NAIL, "asd_lb_20": 500}],
}
# `DESIGN` passes without these. `VARIANTS` has the designs that need them.
MORE_ROWS = {
    "sidelaps": [{"sidelap": SIDELAP, "family": "SLC", "kind": "screw", "diameter_in": 0.2, "calculated_as": "#10"}],
    "tested_connections": [
        {"deck": DECK, "fu_ksi": 65, "fastener": NAIL, "band": "any", "sidelap": "SLC", "patterns": "30/4"}
        | {"pnf_20": 1500, "pns_20": 1000, "c_20": 1.1}
    ],
    "strength_reductions": [{"fastener": NAIL, "fu_ksi": 55, "factor": 0.9, "routes": "tested calculated"}],
    "alternate_connections": [
        {"decks": DECK, "sidelap": "SLC", "fastener": NAIL, "closest_in": 3, "pnf_20": 1400, "pns_20": 800}
    ],
    "perimeter_limits": [
        {"fastener": NAIL, "patterns": "30/4", "perimeter_pattern": "30/8", "band": "any", "gauge": 20}
        | {"asd_wind_plf": 700}
    ],
    "screw_connections": [
        {"fastener": SCREW, "part": part, "name": name, "decks": DECK, "lb_20": pounds, "editions": "S310-20"}
        for part, name, pounds in (("frame", "any", 1200), ("sidelap", "screw", 700))
    ],
    "spellings": [{"kind": "fastener", "name": NAIL, "pattern": "dream"}],
    "sources": [{"name": "ESR-0", "title": "Imagined Report ESR-0", "edition": "First"}],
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
VARIANTS = {
    "tested": {"sidelap": SIDELAP},
    "weak deck": {"deck_fu_ksi": 55},
    "tested in weak deck": {"sidelap": SIDELAP, "deck_fu_ksi": 55},
    "close sidelaps": {"sidelap": SIDELAP, "sidelap_spacing_in": 3},
    "strong": {"sidelap": SIDELAP, "sidelap_spacing_in": 6},
    "screwed": {
        "supports": [{"frame_fastener": SCREW, "flange_min_in": 0.25, "steel": "A36"}],
        "loads": [{"type": "wind", "shear_plf": 200}],
    },
    "other spelling": {"supports": [{"frame_fastener": "Dream nail", "flange_min_in": 0.25, "steel": "A36"}]},
}
SCHEDULE = f"""Zone,Deck,Gauge,Deck Fu (ksi),Span (ft),Flange,Steel,Frame fastener,Sidelap,Method,Wind shear (plf)
East,Q,20,65,6,0.25,A36,{NAIL} @ 30/4,4 {SIDELAP} per span,ASD,200
West,Q,20,65,6,0.25,A36,30/4 w/ Dream nail,ZLAP9 @ 12 in o.c.,ASD,200
"""
NOTES = [f"Fasten the deck with {NAIL} nails.", "Use SIMG8 screws.", f"Sidelaps shall be {SIDELAP} screws."]


def write_tables(source, target, without=None):
    shutil.copytree(source, target)
    for table, rows in (ROWS | MORE_ROWS).items():
        if table == without:
            continue
        path = target / f"{table}.csv"
        columns = path.read_text(encoding="utf-8").partition("\n")[0].split(",")
        with path.open("a", encoding="utf-8", newline="") as file:
            cited = {"source": "Imagined"} if "source" in columns else {}
            csv.DictWriter(file, columns, lineterminator="\n").writerows(row | cited for row in rows)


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
    found["variants"] = {name: result(DESIGN | changes) for name, changes in VARIANTS.items()}
    if "--pages" in sys.argv:
        found |= pages(folder)
    if "--job" in sys.argv:
        found |= job(folder)
    return found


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


def job(folder):
    """Take the new products through the design form, a schedule, the exposure clock, the order list and the reports."""
    from fieldqa.documents.schedule import facts
    from tests.documents.schedules import zones
    from tests.forms import filled
    from tests.paper import words
    from tests.site import Site, good, text

    site = Site(folder / "data").staff()
    project = f"/projects/{site.project}"
    zone = site.zone(DESIGN | VARIANTS["strong"], area_ft2=10_000)
    site.inspect(zone, good(3.5))
    site.inspector("PATCH", f"{zone['path']}/dates", {"fastened_on": "2020-01-01"})

    engineer, copy = site.browser("engineer"), f"{project}/zones/new?like={zone['id']}"
    engineer.post(copy, filled(engineer.get(copy)) | {"name": "Copy", "action": "save"})
    copied = site.store.one("SELECT design FROM drafts JOIN zones ON draft_id = drafts.id WHERE name = 'Copy'")
    imported = site.engineer("POST", f"{project}/import", data=SCHEDULE.encode())
    return {
        "empty_form": engineer.get(f"{project}/zones/new").text,
        "saved_by_form": copied["design"],
        "card": text(site.browser().get(zone["card"])),
        "sheet": text(engineer.get(f"{zone['path']}/revisions/1")),
        "cover_by": site.viewer("GET", zone["path"])["cover_by"],
        "order": site.viewer("GET", f"{zone['path']}/quantities")["items"],
        "reports": [words(site.viewer("GET", f"{project}/{name}.pdf")) for name in ("submittal", "daily", "report")],
        "schedule": {name: design for name, (design, _) in zones(SCHEDULE.encode()).items()},
        "imported": [each["result"]["status"] for each in imported["zones"]],
        "notes": [facts.read(note).values for note in NOTES],
    }


if __name__ == "__main__":
    from fieldqa import resources

    given, shipped = Path(sys.argv[1]), resources.folder
    resources.folder = lambda name: given / name if name == "tables" else shipped(name)
    print(json.dumps(report(given)))
