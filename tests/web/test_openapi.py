import re
import subprocess
import sys

import openapi_spec_validator
import pytest
from jsonschema import Draft202012Validator

from fieldqa.records.accounts import tokens
from fieldqa.records.accounts.people import actor
from fieldqa.records.field import kinds
from fieldqa.web.api import subjects
from tests.serving import Server
from tests.site import new_id
from tests.web.test_access import RULES, address, routes


def test_the_document_is_valid_and_names_every_route(site):
    document = site.browser().get("/api/v1/openapi.json").json
    openapi_spec_validator.validate(document, cls=openapi_spec_validator.OpenAPIV31SpecValidator)
    described = {
        each["operationId"] for path in document["paths"].values() for each in path.values() if "operationId" in each
    }
    assert described == {key.removeprefix("api.") for key in RULES if key.startswith("api.")}
    page = site.browser().get("/api").text
    assert all(path.replace("/api/v1", "") in page for path in document["paths"])
    assert 'src="http' not in page


def test_each_subject_has_its_routes_and_all_that_they_name(site):
    document, browser, shown = site.browser().get("/api/v1/openapi.json").json, site.browser(), 0
    for subject in subjects.SUBJECTS:
        page = browser.get("/api", query_string={"subject": subject}).text
        assert set(re.findall(r'href="#([A-Z]\w+)"', page)) <= set(re.findall(r'<details id="(\w+)"', page))
        assert 0 < page.count("<h2><code>") < 20, subject
        shown += page.count("<h2><code>")
    assert shown == sum("operationId" in each for path in document["paths"].values() for each in path.values())
    assert "third joist" in browser.get("/api?subject=Inspections").text


def test_each_field_record_has_an_example_that_is_accepted(site):
    zone, tables = site.zone(), []
    for rule, method, _ in routes(site.app):
        example = subjects.EXAMPLES.get(rule.endpoint.removeprefix("api."))
        if example:
            if "finding_id" in example:
                example = example | {"finding_id": site.findings(zone)[0]["id"]}
            tables.append(rule.rule.split("/")[-2])
            place = zone["path"] if "zone_id" in rule.arguments else f"/projects/{site.project}"
            site.inspector(method, f"{place}/{tables[-1]}/{new_id()}", example, 201)
    assert set(tables) == {*kinds.every(), "issued"}


@pytest.mark.sweep
def test_answers_have_the_documented_shape(demo):
    document = demo.browser().get("/api/v1/openapi.json").json
    operations = {
        each["operationId"]: each
        for path in document["paths"].values()
        for each in path.values()
        if "operationId" in each
    }
    checked = 0
    for rule, method, key in routes(demo.app):
        if not key.startswith("api."):
            continue
        who = next(name for name in ("engineer", "inspector", "administrator") if name in RULES[key])
        path, _ = address(demo, rule, who)
        with demo.store.rehearsing():
            response = demo.apis[who].send(method, path.removeprefix("/api/v1"))
        if response.is_json:
            answers = operations[key.removeprefix("api.")]["responses"]
            schema = answers.get(str(response.status_code), answers["default"])["content"]["application/json"]["schema"]
            Draft202012Validator(schema | {"components": document["components"]}).validate(response.json)
            checked += response.status_code < 300
    assert checked > 40


@pytest.mark.sweep
def test_generated_requests_find_no_server_error(demo, tmp_path):
    """As someone who is engineer and administrator, and as the inspector, on records that exist."""
    store = demo.store
    finding = store.one("SELECT * FROM findings")
    known = {
        "project_id": demo.project,
        "zone_id": finding["zone_id"],
        "finding_id": finding["id"],
        "inspection_id": finding["inspection_id"],
        "substitution_id": store.value("SELECT id FROM substitutions WHERE status = 'pending'"),
        "plan_id": store.value("SELECT id FROM plans ORDER BY rowid"),
    }
    (tmp_path / "schemathesis.toml").write_text("[parameters]\n" + "".join(f'{k} = "{v}"\n' for k, v in known.items()))
    with Server(store.folder) as server:
        for who, paths in (("engineer", ""), ("inspector", "inspections|release"), ("administrator", "/people")):
            secret = tokens.create(store, actor(demo.users[who]), {"label": "generated"})[1]
            options = (
                f"run {server.url}/api/v1/openapi.json --checks not_a_server_error --phases fuzzing --max-examples 8 "
                f"--seed 1 --suppress-health-check all --max-redirects 0 --include-path-regex {paths or '.'}"
            )
            command = [
                sys.executable,
                "-m",
                "schemathesis.cli",
                *options.split(),
                "-H",
                f"Authorization: Bearer {secret}",
            ]
            ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=400)
            assert ran.returncode == 0 and "passed" in ran.stdout, ran.stdout[-6000:] + ran.stderr
