import json
import sys
from types import SimpleNamespace
from urllib.request import urlopen

import pytest
from click.testing import CliRunner

from fieldqa.cli import main
from fieldqa.web.server import running
from tests.designs import BEAM, EXAMPLE, FILLED, N_DECK, near
from tests.serving import Server
from tests.site import Api, Site


def run(*arguments, **options):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False, **options)


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (json.dumps(EXAMPLE), 0, "881.1 plf"),
        (json.dumps([EXAMPLE, EXAMPLE | {"sidelap_spacing_in": 18}]), 1, "FAIL"),
        (json.dumps(EXAMPLE | {"deck": "N"}), 1, "NOT COVERED"),
        (json.dumps([EXAMPLE, EXAMPLE | {"span_ft": 72}]), 2, "1.span_ft"),
        (json.dumps([BEAM, FILLED, N_DECK]), 0, "Resistance of one connector"),
        ("{", 2, "not JSON"),
        ("[]", 2, "no designs"),
    ],
)
def test_check(content, code, words):
    result = run("check", "-", input=content)
    assert (result.exit_code, words in result.output) == (code, True)


def test_check_gives_json_in_the_shape_of_its_input():
    assert json.loads(run("check", "-", "--json", input=json.dumps(EXAMPLE).encode("utf-16")).stdout)[
        "stiffness_kip_in"
    ] == near(95.6)
    several = json.loads(run("check", "-", "--json", input=json.dumps([EXAMPLE | {"gauge": 22}, EXAMPLE])).stdout)
    assert [each["status"] for each in several] == ["fail", "pass"]


def test_select():
    first = json.loads(run("select", "--flange", "3/16", "--json").stdout)["options"][0]
    assert first == {
        "fastener": "X-HSN 24",
        "tools": ["DX 9-HSN", "DX 5-SM"],
        "cartridge": {"color": "yellow", "power": 1, "basis": "starting_point"},
        "standoff_mm": [5, 9],
    }
    assert "STOP" in run("select", "--flange", "1/2", "--steel", "Fu 95").output
    refused = run("select", "--flange", "10")
    assert (refused.exit_code, "10 mm?" in refused.output) == (2, True)


def test_user_and_token(tmp_path):
    env = {"FIELDQA_DATA": str(tmp_path)}
    link = run("user", "add", "a@example.com", "--name", "Test person", env=env).stdout.splitlines()[-1]
    token = run("token", "add", "A@example.com", env=env).stdout.splitlines()[-1]
    site = Site(tmp_path)
    assert site.browser().get(link).status_code == 200
    assert Api(site.app, f"Bearer {token}")("GET", "/me")["name"] == "Test person"
    assert run("user", "add", "a@example.com", "--name", "Again", env=env).exit_code == 2
    assert run("token", "add", "b@example.com", env=env).exit_code == 2
    assert "real data" in run("demo", env=env).output


def test_serve_prints_the_first_run_link(tmp_path):
    with Server(tmp_path / "data") as started:
        assert b"Set up FieldQA" in urlopen(started.wait_for(r"http\S+/setup/\S+\n")[0].strip()).read()
        assert started.stop() == 0


def test_demo_prints_a_card_and_a_link_for_each_role(tmp_path):
    with Server(tmp_path / "data", command=(sys.executable, "-m", "fieldqa", "demo")) as started:
        started.wait_for(r"(?s)█.*Engineer:.*Inspector:.*Viewer:.*Administrator:")
        assert b"Sample data" in urlopen(started.wait_for(r"http\S+/q/\S+")[0]).read()


def test_codes_carry_the_lan_address(monkeypatch):
    found = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth1": "169.254.0.9", "wlan0": "192.168.1.20"}
    adapters = [SimpleNamespace(nice_name=name, ips=[SimpleNamespace(ip=ip)]) for name, ip in found.items()]
    monkeypatch.setattr(running.ifaddr, "get_adapters", lambda: adapters)
    assert running.default_url("0.0.0.0", 8000) == "http://192.168.1.20:8000"
    assert running.default_url("127.0.0.1", 8000) == "http://127.0.0.1:8000"
