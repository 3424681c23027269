"""Each kind of route takes a body up to its limit, and refuses a larger one unread."""

import io
import json
import os
import tracemalloc
from urllib.parse import urlencode

import pytest
from flask import request

from fieldqa.web.guards import bodies
from fieldqa.web.guards.bodies import KB, MB
from tests.senders import SHOT, shoot_by_form
from tests.site import Api, new_id, picture, sha, text

URLENCODED = "application/x-www-form-urlencoded"


class Unread(io.BytesIO):
    def read(self, *_):
        raise AssertionError("The body was read")

    readinto = readline = read


def declare(client, method, path, length, **headers):
    body = {"CONTENT_LENGTH": str(length), "wsgi.input": Unread()}
    return client.open(path, method=method, content_type=URLENCODED, headers=headers, environ_overrides=body)


def test_thirty_megabytes_of_fields_are_refused_at_sign_in(site):
    answer = declare(site.browser().client, "POST", "/sign-in", 30 * MB)
    assert answer.status_code == 413
    assert "at most 64 kB" in text(answer)


@pytest.mark.parametrize(
    ("method", "path", "most", "words"),
    [
        ("POST", "/sign-in", 64 * KB, "64 kB"),
        ("POST", "/no-such-page", 64 * KB, "64 kB"),
        ("GET", "/", 64 * KB, "64 kB"),
        ("POST", "/projects/new", 2 * MB, "2 MB"),
        ("POST", "/projects/any/import", 11 * MB, "10 MB"),
        ("POST", "/projects/any/plan", 101 * MB, "100 MB"),
        ("POST", "/inspections/any/photos", 41 * MB, "40 MB"),
        ("PUT", "/repairs/any/photos/any", 40 * MB, "40 MB"),
        ("POST", "/zones/any/inspect", 512 * MB, "512 MB"),
        ("POST", "/q/any/test", 512 * MB, "512 MB"),
        ("POST", "/api/v1/check", 2 * MB, "2 MB"),
        ("POST", "/api/v1/projects/any/import", 10 * MB, "10 MB"),
        ("POST", "/api/v1/projects/any/plans", 100 * MB, "100 MB"),
        ("PUT", "/api/v1/repairs/any/photos/any", 40 * MB, "40 MB"),
    ],
)
def test_a_byte_past_the_limit_is_refused_by_name(shared_site, method, path, most, words):
    client = shared_site.browser("engineer").client
    token = {"Authorization": f"Bearer {shared_site.secrets['engineer']}"}
    refused = declare(client, method, path, most + 1, **token)
    assert (refused.status_code, words in refused.text) == (413, True)
    at_the_limit = {"CONTENT_LENGTH": str(most)}
    assert client.open(path, method=method, headers=token, environ_overrides=at_the_limit).status_code != 413


def test_every_pattern_of_the_limits_names_a_route(shared_site):
    rules = [rule for rule in shared_site.app.url_map.iter_rules() if rule.methods & {"POST", "PUT", "PATCH"}]
    used = {bodies.limit_of(rule.endpoint, "POST") for rule in rules}
    assert used == set(bodies.LIMITS.values())


def test_a_large_body_needs_an_account_or_a_valid_code(shared_site):
    client = shared_site.browser().client
    assert declare(client, "POST", "/q/guess/test", MB).status_code == 404
    assert "/sign-in" in declare(client, "POST", "/zones/any/inspect", MB).location
    assert declare(client, "POST", "/api/v1/check", MB, Authorization="Zone guess").status_code == 401


def test_json_of_two_megabytes_is_read(shared_site):
    body = json.dumps({"name": "Padded"}).ljust(2 * MB)
    assert shared_site.outsider("POST", "/projects", data=body)["name"] == "Padded"
    Api(shared_site.app).refused("POST", "/projects", data=body, status=401)


@pytest.mark.parametrize(("count", "status"), [(100_000, 422), (100_001, 413)])
def test_the_values_of_json_are_counted(shared_site, count, status):
    shared_site.viewer.refused("POST", "/check", [0] * count, status=status)


@pytest.mark.parametrize(("count", "status"), [(24, 200), (25, 413)])
def test_a_form_draws_at_most_twice_the_rows_that_a_list_may_have(shared_site, count, status):
    rows = {f"changes.supports.{row * 7}.name": "Joists" for row in range(count)}
    assert shared_site.browser().post(f"{shared_site.zone()['card']}/substitution", rows).status_code == status


def test_a_form_s_escapes_are_read_whole_and_in_little_memory(shared_site):
    typed = {"a b": "x" + "ñ+%&= 🔩" * 60_000, "empty": ""}
    body = urlencode(typed).encode()
    with shared_site.app.test_request_context("/projects/new", method="POST", data=body, content_type=URLENCODED):
        tracemalloc.start()
        read = request.form.to_dict()
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    assert read == typed
    assert peak < 10 * len(body)


@pytest.mark.parametrize("content_type", [URLENCODED, "multipart/form-data"])
@pytest.mark.parametrize(("count", "status"), [(1000, 302), (1001, 413)])
def test_the_fields_of_a_form_are_counted(shared_site, content_type, count, status):
    values = SHOT | {"record_id": new_id()}
    values |= {f"spare{number}": "x" for number in range(count - len(values) - 1)}
    path = f"{shared_site.zone()['card']}/test"
    assert shared_site.browser().post(path, values, follow=False, content_type=content_type).status_code == status


@pytest.mark.parametrize(("parts", "status"), [(19, 302), (24, 413)])
def test_the_text_of_all_parts_counts_together(shared_site, parts, status):
    spare = {f"spare{number}": "x" * (100 * KB) for number in range(parts)}
    assert shoot_by_form(shared_site, shared_site.zone(), [], **spare).status_code == status


def test_photos_do_not_count_as_text(site):
    contents = [picture() + os.urandom(3 * MB) for _ in range(2)]
    assert shoot_by_form(site, site.zone(), contents).status_code == 302
    stored = site.store.all("SELECT sha256 FROM photos WHERE arrived_at IS NOT NULL")
    assert {row["sha256"] for row in stored} == set(map(sha, contents))


@pytest.mark.parametrize(("count", "status"), [(60, 302), (61, 413)])
def test_the_files_of_a_form_are_counted(shared_site, count, status):
    assert shoot_by_form(shared_site, shared_site.zone(), [b""] * count).status_code == status
