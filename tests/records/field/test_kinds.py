"""A new kind of field record is one module and one line in the registry."""

import html
import importlib
import io
import json
import re
import zipfile

import pytest
from sqlite_utils import Database

from fieldqa.documents import archives
from fieldqa.documents.pdf import final_report
from fieldqa.documents.pdf.paper import Paper
from fieldqa.engine.input.fields import Text
from fieldqa.records.accounts import people
from fieldqa.records.accounts.access import INSPECT, READ
from fieldqa.records.errors import Conflict, Forbidden, NotFound
from fieldqa.records.field import intake, kinds
from fieldqa.records.pictures import photos
from fieldqa.records.storage import migrations, verification
from tests import paper
from tests.site import new_id, picture, sha


class DeliverySchema(intake.RecordSchema):
    what = Text("What came", required=True)


def write(entry):
    entry.add("deliveries", {"what": entry.values["what"]}, "Logged a delivery")


DELIVERY = kinds.Kind(
    "deliveries", DeliverySchema(), INSPECT, write, caption="Delivery of {what}", readers=READ, in_zone=False
)


def as_at_a_start():
    kinds.every.cache_clear()
    importlib.reload(archives)


@pytest.fixture
def deliveries(site, monkeypatch):
    site.store.connection.execute(f"CREATE TABLE deliveries ({migrations.IN_A_PROJECT}, what TEXT NOT NULL)")
    migrations.seal(Database(site.store.connection), "deliveries")
    monkeypatch.setitem(kinds.DEFINED_IN, __name__, "DELIVERY")
    as_at_a_start()
    yield
    monkeypatch.undo()
    as_at_a_start()


def test_a_kind_that_belongs_to_a_project_and_no_zone(site, deliveries):
    def submit(role, **values):
        actor = people.actor(site.users[role])
        return intake.submit(site.store, actor, DELIVERY, site.project, record_id, raw | values)

    record_id, raw = new_id(), {"what": "20 bundles", "photos": [sha(picture())]}
    assert [submit("inspector")[1] for _ in range(2)] == [True, False]
    for role, values, refusal in (("inspector", {"what": "21"}, Conflict), ("viewer", {}, Forbidden)):
        with pytest.raises(refusal):
            submit(role, **values)
    inspector, outsider = (people.actor(site.users[role]) for role in ("inspector", "outsider"))
    photos.receive(site.store, inspector, "deliveries", record_id, sha(picture()), picture())
    with pytest.raises(NotFound):
        photos.open_photo(site.store, outsider, "deliveries", record_id, sha(picture()), "thumb")
    assert verification.verify(site.store).faults == []

    project = site.store.get("projects", site.project)
    closeout = zipfile.ZipFile(io.BytesIO(b"".join(archives.closeout(site.store, project, [b""]))))
    assert json.loads(closeout.read("data/deliveries.jsonl"))["what"] == "20 bundles"
    assert closeout.read(f"photos/0 project/{sha(picture())}.jpg") == picture()
    report, printed = Paper(site.store, project, "Final report"), io.BytesIO()
    final_report.final_report(report, lambda *_: None)
    report.write(printed)
    assert "Delivery of 20 bundles" in paper.words(printed.getvalue())


def test_every_kind_has_its_form_and_its_photo_routes(site):
    routes = {rule.endpoint: rule.rule for rule in site.app.url_map.iter_rules()}
    page = site.browser("inspector").get("/phone").text
    importable = json.loads(html.unescape(re.search('data-forms="([^"]+)"', page)[1]))
    assert sorted(importable) == sorted(routes[form] for kind in kinds.every().values() for form in kind.forms)
    assert {f"api.put_{table}_photo" for table in kinds.every()} <= routes.keys()
