"""What the manual states is what the product does."""

import json
import re
from pathlib import Path

import click
import pytest

from fieldqa.cli import main
from fieldqa.documents.schedule.columns import COLUMNS
from fieldqa.engine import load_design
from fieldqa.engine.deck import plain
from fieldqa.engine.install import quantities
from tests.designs import BEAM, EXAMPLE, FILLED, N_DECK, PROFIS, SCREWED, near, result, wind
from tests.engine.beam.test_beams import STUD
from tests.engine.deck.test_other_systems import BUILDING, DDM03

ROOT = Path(__file__).parent.parent
PAGES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))}
MANUAL = "\n".join(PAGES.values())
SCREWS = PROFIS | {"sidelap": "#12"}
FIGURES = {
    "Shear, plf": lambda found: found.cases[0].shear_capacity_plf,
    "S_nf, plf": lambda found: found.cases[0].connection_nominal_plf,
    "G′, kip/in": lambda found: found.stiffness_kip_in,
    "Uplift, psf": lambda found: found.uplift_capacity_psf,
}
SHEAR, NOMINAL, STIFFNESS, UPLIFT = FIGURES
ANSWERS = {
    "ESR-2776 Figure 8, seismic": (EXAMPLE, {SHEAR: 881, NOMINAL: 2026, STIFFNESS: 95.6}),
    "Guide Figure 18's factor on the same, wind": (EXAMPLE | {"loads": wind()}, {SHEAR: 1013}),
    "ESR-3693 Figure 5": (DDM03, {SHEAR: 684, NOMINAL: 1606, STIFFNESS: 85.65}),
    "The same by the Guide's factors": (SCREWED, {SHEAR: 803}),
    "PROFIS example 1, S-SLC 02": (PROFIS, {SHEAR: 355.49, UPLIFT: 83.33, STIFFNESS: 16.59}),
    "The same, #12 at 24 in": (SCREWS, {SHEAR: 264.06, STIFFNESS: 16.59}),
    "The same, #12 at 17 in": (SCREWS | {"sidelap_spacing_in": 17}, {SHEAR: 306.11, STIFFNESS: 16.96}),
    "The same, #12 at 12 in": (SCREWS | {"sidelap_spacing_in": 12}, {SHEAR: 355.72, STIFFNESS: 17.31}),
    "PROFIS example 2, N deck, with D worked back from G′": (
        N_DECK | {"supplied": None},
        {SHEAR: 577.08, UPLIFT: 424, STIFFNESS: 24.77},
    ),
    "PROFIS concrete fill": (FILLED, {SHEAR: 5498.59, STIFFNESS: 3898.95, "perimeter_fasteners_per_ft": 13.5}),
    "PROFIS deflection": (
        PROFIS | {"diaphragm": BUILDING},
        {"wind_flexural_deflection_in": 0.8767, "wind_web_deflection_in": 0.9417},
    ),
    "X-HVB guide Annex B": (
        BEAM | {"stud": STUD},
        {"stud_resistance_kn": 55.3, "connector_resistance_kn": 28, "connectors_per_stud": 2},
    ),
    "The same, three in a rib": (BEAM | {"per_rib": 3}, {"rib_factor": 0.985}),
}


def answers():
    for example, (design, published) in ANSWERS.items():
        found = result(design)
        for name, value in published.items():
            yield example, name, value, FIGURES[name](found) if name in FIGURES else found.figures[name]
    frame, sidelap, _ = quantities.to_order(load_design(PROFIS), 100_000, edge_spacing_in=6)
    yield "PROFIS quantities", "Frame fasteners", 22_401, frame.count_needed
    yield "PROFIS quantities", "Sidelap connectors", 17_501, sidelap.count_needed
    two_welds = 2 * plain.sheet_shear.solve(m=2.2, t=0.06, d=0.625, F_u=45) / 2.2
    yield "AISI Manual IV-2, two welds (second-hand)", "Sheet shear, lb", 3050, two_welds
    pull_out = plain.pull_out.solve(t_f=0.06, d=0.216, F_u2=45)
    yield "ESR-2196, a #12 in 0.060 in (second-hand)", "Pull-out, lb", 165, pull_out


def line(example, name, published, ours):
    return f"| {example} | {f'`{name}`' if name.islower() else name} | {published:,} | {ours:,.5g} |"


def test_the_table_of_published_answers():
    for answer in answers():
        assert line(*answer) in MANUAL
        assert answer[3] == near(answer[2]) or round(answer[3], 1) == answer[2]


def test_the_example_design_passes():
    assert result(json.loads(re.search(r"```json(.*?)```", MANUAL, re.S)[1])).status == "pass"


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = (page.parent / target).resolve() if target else page
        headings = re.findall(r"^#+ (.*)", PAGES.get(path, ""), re.M)
        assert path.exists() and anchor in (
            "",
            *(heading.lower().replace(" ", "-").replace("'", "") for heading in headings),
        )
    assert page.name == "README.md" or f"docs/{page.name}" in PAGES[ROOT / "README.md"]


def test_every_command_setting_and_column_is_named():
    names = [f"fieldqa {name}" for name, command in main.commands.items() if not isinstance(command, click.Group)]
    names += [f"fieldqa {group} {name}" for group in ("user", "token") for name in main.commands[group].commands]
    names += [f"`{each}`" for each in (*(option.envvar for option in main.commands["serve"].params), *COLUMNS)]
    assert [name for name in names if name not in MANUAL] == []
