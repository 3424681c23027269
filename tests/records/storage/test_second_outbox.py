import json
import zipfile

from tests.records.storage.test_upgrades import FORMATS
from tests.site import Site


def test_what_waits_on_a_phone_of_the_second_release_is_taken(tmp_path):
    """The items are as that release's forms stored them, on the data of its own format."""
    zipfile.ZipFile(FORMATS[1]).extractall(tmp_path)
    site = Site(tmp_path)
    site.person("inspector")
    browser, items = site.browser("inspector"), json.loads(FORMATS[1].with_name("format-2-outbox.json").read_text())
    for item in items:
        fields = dict(item["fields"]) | {f"photos.{n}": sha256 for n, sha256 in enumerate(item["photos"])}
        fields |= {"recorded_at": item["madeAt"], "record_id": item["id"], "action": "save"}
        headers = {"Accept": "application/json", "X-FieldQA-Owner": item["owner"]}
        answer = browser.post(item["url"], fields, headers=headers).json
        assert (answer.get("receipt"), list(answer["photos"])) == (item["id"], item["photos"]), answer
    tables = ("inspections", "inspections", "test_fastenings", "substitutions", "repairs", "questions")
    visit, recheck, shot, request, repair, question = map(site.store.get, tables, (item["id"] for item in items))
    assert [each["verdict"] for each in visit["readings"]] == ["ok", "under_driven"]
    assert site.store.get("findings", recheck["recheck"])["status"] == "closed"
    assert (shot["verdict"], request["changes"]) == ("ok", {"sidelap_spacing_in": 10})
    assert site.store.get("findings", repair["finding_id"])["status"] == "repair_reported"
    assert (question["text"], question["revision"]) == ("May we nail through the patch?", 1)
