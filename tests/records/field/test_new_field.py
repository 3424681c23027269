"""A field that is added to the inspection's schema is stored, sealed, answered and carried into a correction."""

import re
import shutil
import subprocess
import sys

import pytest

from fieldqa.records.field import inspections, readings
from fieldqa.records.field.schemas import fields_except
from fieldqa.records.storage.rows import Inspection
from fieldqa.resources import PACKAGE
from tests.forms import filled
from tests.records.storage.test_upgrades import FORMATS
from tests.site import good

MIGRATION = """

@migrations()
def weather_and_height(db: Database) -> None:
    db.execute("ALTER TABLE inspections ADD weather TEXT")
    db.execute("ALTER TABLE inspections ADD deck_ft REAL")
"""
# The recipe in `docs/architecture.md`: each file, a text in it, and what is added after that text.
RECIPE = [
    (
        "fieldqa/records/field/inspections.py",
        "class InspectionSchema(FieldSchema):\n",
        '    weather = Text("Weather")\n    deck_ft = Quantity("Height of the deck", Measure("ft", 0, 2000))\n',
    ),
    (
        "fieldqa/records/field/inspections.py",
        "from fieldqa.engine.text import say\n",
        "from fieldqa.engine.input.fields import Measure, Quantity\n",
    ),
    ("fieldqa/records/field/readings.py", "class ReadingSchema(Strict):\n", '    lot = Text("Lot")\n'),
    (
        "templates/inspections/new.html",
        '{{ f.field(form, "note") }}',
        '{{ f.field(form, "weather") }}{{ f.field(form, "deck_ft") }}',
    ),
    ("templates/inspections/readings.html", '<div class="editor">', '{{ typed(at ~ "lot", "Lot") }}'),
]


def test_the_recipe_for_a_new_field_works(tmp_path):
    copy = tmp_path / "copy"
    for name in ("fieldqa", "templates", "static", "tables"):
        shutil.copytree(PACKAGE.parent / name, copy / name)
    shutil.copytree(PACKAGE.parent / "tests", copy / "tests", ignore=shutil.ignore_patterns("formats"))
    for name, after, added in RECIPE:
        source = (copy / name).read_text(encoding="utf-8")
        assert source.count(after) == 1, name
        (copy / name).write_text(source.replace(after, after + added), encoding="utf-8")
    with (copy / "fieldqa/records/storage/migrations.py").open("a", encoding="utf-8") as migrations:
        migrations.write(MIGRATION)

    command = [sys.executable, "-m", "tests.records.field.with_a_new_field", FORMATS[-1], tmp_path / "data"]
    ran = subprocess.run(command, cwd=copy, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr


def test_the_row_type_has_every_column(site):
    columns = {column["name"] for column in site.store.all("PRAGMA table_info(inspections)")}
    assert columns - {"messages"} == Inspection.__annotations__.keys()


def test_the_form_has_an_input_for_every_stored_field(site):
    """A correction is posted from the form, so it would lose the value of a field that has no input."""
    zone = site.zone()
    page = site.browser("inspector").get(f"{zone['path']}/inspect?corrects={site.inspect(zone)['id']}")
    inputs = set(re.findall(r'name="([^"]+)"', page.text))
    assert set(inspections.AS_TYPED) - inputs == set()
    assert {f"readings.0.{name}" for name in readings.AS_TYPED} - inputs == set()


def test_a_correction_that_changes_nothing_keeps_every_value(site):
    zone = site.zone()
    taken = [
        *good(7.25, place="Third flute", tool="DX 9-HSN"),
        {"standoff": 7, "checks": "washer"},
        {"gauge_result": "high"},
        {"defect": "missing", "count": 3},
    ]
    words = {"problem": "Torn sheet", "told": "The foreman", "note": "Windy"}
    first = site.inspect(zone, taken, found={"as_designed": True}, checklist={"layout": "no"}, **words)
    browser = site.browser("inspector")
    form = filled(browser.get(f"{zone['path']}/inspect?corrects={first['id']}"))
    browser.post(f"{zone['path']}/inspect", form | {"action": "save", "reason": "None"})

    old = site.store.get("inspections", first["id"])
    new = site.store.get("inspections", old["corrected_by"])
    for name in fields_except(inspections.SCHEMA, "corrects", "reason"):
        assert new.get(name) == old.get(name), name


def test_leaving_out_a_field_that_the_schema_lacks_is_refused():
    with pytest.raises(ValueError, match="InspectionSchema has no field named tols"):
        fields_except(inspections.SCHEMA, "tols")
