import re

import pytest

from tests.serving import Server


@pytest.mark.parametrize(("options", "address"), [((), "127.0.0.1"), (("--trusted-proxy", "127.0.0.1"), "203.0.113.9")])
def test_forwarded_headers_count_only_from_a_trusted_proxy(tmp_path, options, address):
    with Server(tmp_path / "data", *options) as server:
        assert server.send("GET", "/healthz", **{"X-Forwarded-For": "203.0.113.9"}) == (200, b'{"status":"ok"}\n')
        assert server.wait_for(r"(\S+) GET /healthz 200")[1] == address


def test_the_log_holds_no_secret_even_when_a_request_fails(site):
    zone = site.zone()
    code, token = zone["card"][3:], site.secrets["viewer"]
    with Server(site.store.folder) as server:
        for path in (zone["card"], f"/Q/{code}/x%0Ay", f"/join/{code}", f"/sign-in?next={zone['card']}", "/api/v1/me"):
            server.send("GET", path, token=token)
        site.store.connection.execute("DROP TABLE test_fastenings")
        assert server.send("GET", f"{zone['card']}/test")[0] == 500
    logged = server.log.read_text()
    assert (code in logged, token in logged, "Traceback" in logged) == (False, False, True)
    assert re.findall(r"INFO \S+ GET (\S+) (\d+)", logged)[:2] == [("/q/-", "200"), ("/Q/-/x%0Ay", "404")]
