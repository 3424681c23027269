"""From an empty server to revision 2 on the card, on a phone."""

import pytest
from playwright.sync_api import expect

from tests import paper
from tests.browser.actions import fill, press
from tests.deployed import DOMAIN, Deployed
from tests.serving import Server
from tests.site import picture

PASSWORD = "a long enough phrase"


def request_spacing(installer, spacing, verdict):
    press(installer, "Request a substitution")
    installer.get_by_label("The spacing is different").check()
    fill(installer, {"Sidelap spacing (in)": spacing})
    expect(installer.locator("#headline")).to_contain_text(verdict)
    fill(installer, {"Why is the change needed?": f"Laid out at {spacing} in", "Your name": "Test installer"})
    press(installer, "Send the request")
    expect(installer.get_by_role("heading", level=1)).to_contain_text("Pending")
    press(installer, "Back to the card")


def do_the_main_job(server, engineer, installer, inspector):
    engineer.goto(server.wait_for(r"(http\S+/setup/\S+)\n")[1])
    fill(engineer, {"Your name": "Test engineer", "E-mail": "engineer@example.com", "New password": PASSWORD})
    press(engineer, "Create the account")
    press(engineer, "New project")
    fill(engineer, {"Project name": "Test warehouse"})
    press(engineer, "Create the project")
    expect(engineer.get_by_role("heading", level=1)).to_have_text("Test warehouse")
    project = engineer.url

    engineer.goto(f"{project}/people")
    fill(engineer, {"E-mail": "inspector@example.com", "Role": "inspector"})
    press(engineer, "Invite")
    inspector.goto(engineer.get_by_label("One-time link").input_value())
    fill(inspector, {"Your name": "Test inspector", "New password": PASSWORD})
    press(inspector, "Save and sign in")

    engineer.goto(project)
    press(engineer, "New deck zone")
    fill(
        engineer,
        {
            "Zone name": "Roof",
            "Pattern": "36/7",
            "Sidelap connector": "S-SLC 02",
            "Sidelap spacing (in)": '12" o.c.',
        },
    )
    fill(
        engineer,
        {
            "Fastener": "X-HSN 24",
            "Thinnest flange (in)": "1/4",
            "Gauge": "20",
            "Deck grade": "65",
            "Span (ft)": "6'-0\"",
        },
    )
    fill(engineer, {"Seismic shear (plf)": "800"})
    expect(engineer.locator("#headline")).to_contain_text("Passes 91 %")
    expect(engineer.locator("#result")).to_contain_text("881.1 plf")
    press(engineer, "Save the draft")
    press(engineer, "Approve as revision 1")
    with engineer.expect_download() as download:
        press(engineer, "Print the placard")
    placard = download.value.path().read_bytes()
    assert ("points at localhost" in paper.words(placard)) == ("127.0.0.1" in server.url)
    [[url]] = paper.codes(placard)
    assert url.startswith(f"{server.url}/q/")

    installer.goto(url)
    expect(installer.get_by_text("Revision 1")).to_be_visible()
    installer.get_by_role("link", name="1/2 in").tap()
    expect(installer.locator("#answer")).to_contain_text("Stop")
    installer.get_by_role("link", name="1/4 in").tap()
    for words in ("X-HSN 24", "DX 9-HSN", "Yellow, dial 1", "5 to 9 mm"):
        expect(installer.locator("#answer")).to_contain_text(words)

    inspector.goto(url)
    press(inspector, "Log an inspection")
    fill(inspector, {"Where": "C-4"})
    inspector.locator("#keypad").tap()
    for digits, verdict in (
        ("7.5", "OK"),
        ("9.1", "Under-driven"),
        ("4,9", "Over-driven"),
        ("75", "Not believable"),
    ):
        inspector.keyboard.type(digits)
        inspector.get_by_role("button", name="Add, checks pass").tap()
        expect(inspector.locator(".latest")).to_contain_text(verdict)
        # A failure asks for its place. After anything else the keypad stays up.
        asked = inspector.locator('.open [name$=".place"]' if "driven" in verdict else "#keypad")
        expect(asked).to_be_focused()
        if "driven" in verdict:
            inspector.keyboard.type("third joist\n")
    inspector.keyboard.type("8")  # Replaces the 75, and is saved although it was never added.
    inspector.get_by_label("Take a photo").set_input_files(
        {"name": "nail.jpg", "mimeType": "image/jpeg", "buffer": picture()}
    )
    press(inspector, "Save the inspection")
    expect(inspector.locator("ol.rows .badge")).to_have_text(["✓OK", "✕Under-driven", "✕Over-driven", "✓OK"])
    expect(inspector.get_by_alt_text("Photo 1")).to_be_visible()

    request_spacing(installer, "18", "Fails")
    request_spacing(installer, "14", "Would pass")
    engineer.goto(project)
    press(engineer, "Laid out at 18 in")
    press(engineer, "Approve")
    expect(engineer.get_by_role("alert")).to_contain_text("only as an override")
    press(engineer, "Reject")
    expect(engineer.get_by_role("heading", level=1)).to_contain_text("Rejected")
    engineer.goto(project)
    press(engineer, "Laid out at 14 in")
    expect(engineer.get_by_role("row", name="Seismic shear").first).to_contain_text("881.1 plf")
    press(engineer, "Approve")
    expect(engineer.get_by_role("heading", level=1)).to_contain_text("Approved")

    installer.goto(url)
    expect(installer.get_by_text("Revision 2", exact=True)).to_be_visible()
    expect(installer.get_by_text("S-SLC 02 at 14 in, 6 per span")).to_be_visible()


def test_design_scan_inspect_substitute_approve(tmp_path, phone):
    with Server(tmp_path / "data") as server:
        do_the_main_job(server, phone(server), phone(server), phone(server))


@pytest.mark.sweep
class TestThroughCaddy:
    @pytest.fixture
    def deployed(self, tmp_path):
        with Deployed(tmp_path / "data") as server:
            yield server

    @pytest.fixture
    def chromium(self, playwright, launch_options, deployed):
        """A browser that finds the domain at Caddy's port, finds no other name, and takes Caddy's own certificate."""
        rules = f"--host-resolver-rules=MAP {DOMAIN}:443 127.0.0.1:{deployed.https_port},MAP * ~NOTFOUND"
        others = [each for each in launch_options["args"] if not each.startswith("--host-resolver-rules")]
        browser = playwright.chromium.launch(
            **launch_options | {"args": [*others, rules, "--ignore-certificate-errors"]}
        )
        yield browser
        browser.close()

    def test_the_main_job_with_the_files_that_deploy_wrote(self, deployed, phone):
        engineer, installer, inspector = phone(deployed), phone(deployed), phone(deployed)
        do_the_main_job(deployed, engineer, installer, inspector)
        assert installer.evaluate("navigator.serviceWorker.ready.then(worker => worker.scope)") == f"https://{DOMAIN}/"
        assert [cookie["secure"] for cookie in engineer.context.cookies() if cookie["name"] == "fieldqa"] == [True]
        assert "Traceback" not in deployed.log.read_text()
