"""A project's zones as a schedule that imports back unchanged, and the empty template."""

import json
from collections.abc import Iterable, Iterator

from fieldqa.documents.schedule.columns import COLUMNS
from fieldqa.documents.schedule.reading import IN_DESIGN, IN_SUPPORT, raw_design
from fieldqa.documents.spreadsheets import Line
from fieldqa.engine import dump_design, load_design
from fieldqa.engine.design import changes
from fieldqa.records.storage.rows import Record, Row

# Programs may read the others by position.
LATER = ("end_pattern", "edge_spacing")
KEYS = tuple(key for key in COLUMNS if key not in ("deck_grade", "flange", "edge", "notes", *LATER)) + LATER
HEADER = tuple(COLUMNS[key].label + (f" ({COLUMNS[key].unit})" if COLUMNS[key].unit else "") for key in KEYS)
EXAMPLE = {
    "name": "Example zone",
    "area_ft2": 12_500,
    "drawing_ref": "S-201",
    "design": {
        "deck": "B",
        "gauge": 20,
        "deck_fu_ksi": 65,
        "span_ft": 6,
        "spans": 3,
        "supports": [
            {
                "name": "Joists",
                "frame_fastener": "X-HSN 24",
                "flange_min_in": 0.1875,
                "flange_max_in": 0.375,
                "steel": "A36",
            },
            {
                "name": "Beams",
                "frame_fastener": "X-ENP-19",
                "flange_min_in": 0.25,
                "flange_max_in": 0.75,
                "steel": "A992",
            },
        ],
        "pattern": "36/7",
        "sidelap": "S-SLC 02",
        "sidelap_spacing_in": 12,
        "method": "ASD",
        "loads": [{"type": "wind", "shear_plf": 600, "uplift_psf": 30}, {"type": "seismic", "shear_plf": 800}],
    },
}


def _support_cells(support: Row) -> Row:
    return {key: support[name] for key, name in IN_SUPPORT.items() if name in support}


def _columns(design: Row) -> tuple[Row, list[Row]]:
    """The zone's cells and each support's. What the columns cannot say goes into the last one, as JSON."""
    if design.get("kind") == "beam":
        return {"more": json.dumps(design, ensure_ascii=False)}, [{}]
    values = {key: design[name] for key, name in IN_DESIGN.items() if name in design and key in KEYS}
    for load in reversed(design["loads"]):
        values[f"{load['type']}_shear"] = load.get("shear_plf")
        if load["type"] == "wind":
            values["uplift"] = load.get("uplift_psf")
    supports = [_support_cells(support) for support in design["supports"]]
    # The cells are read as an import would read them, as typed input, to learn what they leave unsaid.
    read_back = load_design(raw_design(values, supports))
    more = changes.difference(dump_design(read_back), design)
    if more:
        values["more"] = json.dumps(more, ensure_ascii=False)
    # Alone, 36/7 becomes a date when a spreadsheet opens the CSV.
    for key in values.keys() & {"pattern", "end_pattern"}:
        width, _, count = values[key].partition("/")
        values[key] = f"{width}/{count} ({round(int(width) * 25.4)}/{count})"
    return values, supports


def lines(zones: Iterable[Record]) -> Iterator[Line]:
    """Each zone has `name`, `area_ft2`, `drawing_ref` and `design`."""
    yield HEADER
    for zone in zones:
        values, supports = _columns(zone["design"])
        values |= {"zone": zone["name"], "area": zone["area_ft2"], "drawing_ref": zone["drawing_ref"]}
        for support in supports:
            yield [(values | support).get(key) for key in KEYS]
