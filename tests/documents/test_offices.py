"""Schedules in the styles of drawing offices, imported through the page.

The files in `offices/` were written by a model that had not seen the reader, as were the readings expected of them.
"""

import io
import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from fieldqa.cli import main
from tests.forms import filled
from tests.site import Site, text

FILES = Path(__file__).parent / "offices"
LACKING = {"deck_grade": "Grade 50", "flange": "1/4 in", "steel": "A36", "method": "ASD"}
WELD = "5/8 weld"
# For each file: the project's units, the answers to its questions, and each zone as it must be read.
OFFICES = {
    "puddle-welds": ("US", {}, {
        "RD-1": f"B 22 Fu45 5.5x3 {WELD} 36/4 #10 x2 edge 12",
        "RD-2": f"B 20 Fu45 5.5x3 {WELD} 36/7 #10 x5 edge 6",
        "RD-3": f"N 20 Fu45 10x3 {WELD} 24/4 #10 x6 edge 12",
    }),
    "effective-diameters": (
        "US", {"columns.7": "unused", "profiles.VERCO PLN3-32": "other", "cell.7.4": '1/2" eff. dia. welds, 32/5',
               "cell.7.5": '12"'},
        {
            "D1": 'PLB 20 Fu65 8x2 1/2" eff. dia. arc spot welds 36/4 VSC2 @24 edge 18',
            "D2": 'PLB 18 Fu65 8x2 1/2" eff. dia. arc spot welds 36/7 VSC2 @12 edge 12',
            "D3": "PLB 16 Fu65 8x2 X-ENP-19 36/7 VSC2 @8 edge 6",
            "D4": 'VERCO PLN3-32 profile 18 Fu65 12x2 1/2" eff. arc spot weld 32/5 VSC2 @12 edge 12',
        },
    ),
    "zones-in-columns": ("US", {"columns.4": "fastener", "columns.9": "wind_shear", "defaults.deck_grade": "Fu 92"}, {
        "ZONE A": "B 20 Fu92 6.25x3 X-HSN 24 X-ENP-19 36/7 ends 36/9 S-SLC 01 @6 edge 4 wind 780 32",
        "ZONE B": "B 22 Fu92 6.25x3 X-HSN 24 X-ENP-19 36/5 ends 36/7 S-SLC 01 @12 edge 6 wind 490 24",
        "ZONE C": "B 22 Fu92 6.25x3 X-HSN 24 X-ENP-19 36/4 S-SLC 01 @24 edge 12 wind 260 18",
    }),
    "slabs": (
        "US", {"columns.0": "zone", "columns.1": "deck", "cell.3.1": "2VLI, 20 ga", "cell.4.1": "3VLI, 18 ga"},
        {
            "S1": f"2VLI 20 Fu65 9 {WELD} 36/4 button punch @36 edge 6",
            "S2": "3VLI 18 Fu65 10.5 3/4 weld 36/4 #10 @24 edge 6",
            "R1": f"B 20 Fu65 6 {WELD} 36/4 ends 36/7 #10 @18 edge 6",
        },
    ),
    "canadian-welds": (
        "SI", {"columns.7": "wind_shear", "profiles.38 DP. CANAM P-3615": "BI", "profiles.38 DP. CANAM P-3606": "B",
               "defaults.method": "LSD"},
        {
            "1": "BI 22 Fu45 5.906x3 0.748 weld 36/4 button punch @23.62 edge 23.62 wind 219.3",
            "2": "BI 20 Fu45 5.906x3 0.748 weld 36/7 button punch @11.81 edge 11.81 wind 445.4",
            "3": "B 18 Fu45 5.413x3 0.748 weld 36/7 #10 @5.906 edge 5.906 wind 959.3",
        },
    ),
    "screws-and-dittos": ("US", {"columns.5": "uplift", "columns.6": "wind_shear", "defaults.method": "LRFD"}, {
        "1 (Field)": "B 22 Fu65 5x3 #12 36/5 #10 x4 edge 6 wind 420 58",
        "2 (Edge)": "B 22 Fu65 5x3 #12 36/7 #10 x6 edge 6 wind 610 77",
        "3 (Corner)": "B 20 Fu65 5x3 #12 36/7 #12 x6 edge 4 wind 610 105",
    }),
    "cited-notes": ("US", {"profiles.HSB-36": "BI", "profiles.W2 FORMLOK": "other", "defaults.span": "9 ft"}, {
        "A": "BI 20 Fu65 7 3/4 weld 36/5 button punch @12 edge 12",
        "B": 'BI 18 Fu65 7 3/4 weld 36/7 1 1/2" top seam weld @18 edge 6',
        "C": "W2 FORMLOK profile 20 Fu65 9 3/4 weld 36/4 button punch @36 edge 12",
    }),
    "metric-in-columns": (
        "SI", {"columns.5": "edge", "columns.7": "seismic_shear", "columns.8": "min_stiffness", "cell.8.1": "1900 mm",
               "cell.8.2": "1900 mm", "profiles.38MM VICWEST RD938": "B", "defaults.method": "LSD",
               "defaults.uplift": "1.2 kPa"},
        {
            "TYPE D1": "B 22 Fu65 6.234 X-HSN 24 X-ENP-19 36/4 #12 @17.72 edge 11.81 wind 25.06 seismic 376.9",
            "TYPE D2": "B 20 Fu65 6.234 X-HSN 24 X-ENP-19 36/7 #12 @5.906 edge 5.906 wind 25.06 seismic 856.5",
        },
    ),
    "shorthand": ("US", {"columns.0": "zone", "columns.6": "wind_shear", "cell.5.2": "5 ft"}, {
        "HIGH ROOF - I": "B 22 Fu65 6 #12 36/4 #10 x2 edge 12 wind 280",
        "HIGH ROOF - II": f"B 20 Fu65 6 #12 {WELD} 36/7 #10 @12 edge 6 wind 720",
        "LOW ROOF": f"N 18 Fu55 11.33x2 {WELD} 24/4 #12 @12 edge 12 wind 510",
        "CANOPY": "B 18 Fu65 5 #12 36/7 #10 @12 edge 6",
    }),
    "footnotes": ("US", {"columns.7": "wind_shear", "columns.8": "seismic_shear"}, {
        "ZONE I": "B 22 Fu65 6 X-HSN 24 X-ENP-19 36/4 ends 36/5 #10 x3 wind 240 seismic 195",
        "ZONE II": "B 20 Fu65 6 X-HSN 24 X-ENP-19 36/4 ends 36/7 S-SLC 01 @12 wind 410 seismic 455",
        "ZONE III": "B 18 Fu65 6 X-HSN 24 X-ENP-19 36/7 ends 36/9 S-SLC 02 @6 wind 730 seismic 880",
        "ZONE IV*": "PLB 18 Fu65 7.5 X-ENP-19 36/7 VSC2 @8 wind 810 seismic 1150",
    }),
}  # fmt: skip
NOTED = """\
SERVICE LOADS
Mark,Deck,Gage,Grade,Span,Flange,Steel,Fastener,Pattern,Sidelap,Method,Wind shear,Remarks,Paint
R1,1.5B-36,22,345 MPa,6'-0" MAX,1/4,A529-50,X-HSN 24,36/4,(4) #10 TEK,LRFD,400,36/7 at the end laps,Grey
"""


def brief(design):
    def figure(number):
        return {0.625: "5/8", 0.75: "3/4"}.get(number) or f"{number:.4g}"

    words = [design["deck"], design["gauge"], f"Fu{design['deck_fu_ksi']:g}"]
    words.append(figure(design["span_ft"]) + (f"x{design['spans']}" if "spans" in design else ""))
    for support in design["supports"]:
        diameter = support.get("weld_diameter_in")
        words.append(f"{figure(diameter)} weld" if diameter else support["frame_fastener"])
    words += [design["pattern"], *(["ends", design["end_pattern"]] if "end_pattern" in design else [])]
    spacing = design.get("sidelap_spacing_in")
    words += [design["sidelap"], f"@{figure(spacing)}" if spacing else f"x{design['sidelaps_per_span']}"]
    words += ["edge", figure(design["edge_spacing_in"])] if "edge_spacing_in" in design else []
    for load in design["loads"]:
        demands = [figure(load[key]) for key in ("shear_plf", "uplift_psf") if key in load]
        words += [load["type"], *demands] if demands else []
    return " ".join(map(str, words))


def answered(page, answers):
    """Each note is applied where it can be, and otherwise goes to the crew."""
    values = filled(page)
    for name, choice in reversed(re.findall(r'name="(notes\.\w+)" value="(apply|crew)"', page.text)):
        values[name] = choice
    for name in values:
        if name.startswith("defaults."):
            values[name] = LACKING.get(name.split(".")[1], "")
    return values | answers


def imported(site, content, answers):
    browser, path = site.browser("engineer"), f"/projects/{site.project}/import"
    page = browser.post(path, {"file": (io.BytesIO(content), "schedule.csv")})
    for _ in range(3):
        page = browser.post(path, answered(page, answers))
    assert "Import as drafts" in text(page), text(page)
    browser.post(path, filled(page) | {"action": "confirm"})
    rows = site.store.all("SELECT name, design FROM zones JOIN drafts ON drafts.id = draft_id")
    return {row["name"]: row["design"] for row in rows}


@pytest.mark.parametrize("name", OFFICES)
def test_each_office_has_its_right_reading(tmp_path, name):
    units, answers, expected = OFFICES[name]
    designs = imported(Site(tmp_path).staff(units=units), (FILES / f"{name}.csv").read_bytes(), answers)
    assert {zone: brief(design) for zone, design in designs.items()} == expected


def test_the_page_imports_nothing_while_a_note_is_undecided(site):
    browser, path = site.browser("engineer"), f"/projects/{site.project}/import"
    page = browser.post(path, {"pasted": NOTED.replace("SERVICE LOADS\n", "")})
    page = browser.post(path, filled(page) | {"action": "confirm"})
    assert ("what becomes of each note" in text(page), site.count("zones")) == (True, 0)


def test_notes_reach_the_design_and_the_crew(site):
    design = imported(site, NOTED.encode(), {"notes.row1": "dismiss"})["R1"]
    assert brief(design) == "B 22 Fu65 6 X-HSN 24 36/4 ends 36/7 #10 x4 wind 400"
    assert (design["method"], design["notes"]) == ("LRFD", "Paint: Grey\n36/7 at the end laps")


def test_the_command_stops_only_where_a_note_contradicts(tmp_path):
    (tmp_path / "roof.csv").write_text(NOTED)
    check = ["check", str(tmp_path / "roof.csv"), "--json"]
    stopped = CliRunner().invoke(main, check)
    assert (stopped.exit_code, "is for ASD, but the zone has LRFD" in stopped.stderr) == (2, True)
    dismissed = CliRunner().invoke(main, [*check, "--note", "row1=dismiss"])
    assert [result["status"] for result in json.loads(dismissed.stdout)] == ["pass"]
    assert "Paint: Grey" in dismissed.stderr
