"""A zone from its first test shot to release, and the release withdrawn."""

import pytest
from playwright.sync_api import expect

from tests.browser.actions import add_readings, fill, heading, press
from tests.designs import EXAMPLE
from tests.site import picture


def start_inspection(inspector, zone, place):
    inspector.goto(zone["card"])
    press(inspector, "Log an inspection")
    fill(inspector, {"Where": place})


def save(inspector):
    press(inspector, "Save the inspection")
    expect(heading(inspector)).to_contain_text("Inspection at")


@pytest.mark.sweep
def test_from_test_fastening_to_release_and_its_withdrawal(site, server, phone):
    zone = site.zone(EXAMPLE | {"loads": [{"type": "seismic", "shear_plf": 770}]}, name="Roof")
    installer, inspector, engineer = phone(server), phone(server, site, "inspector"), phone(server, site, "engineer")

    engineer.goto(f"/projects/{site.project}/plan")
    engineer.get_by_label("PDF or image").set_input_files(
        {"name": "plan.png", "mimeType": "image/png", "buffer": picture("PNG", (800, 600))}
    )
    press(engineer, "Upload")
    press(engineer, "Outline: Roof")
    engineer.wait_for_load_state()
    for x, y in ((30, 30), (280, 30), (280, 200), (30, 200)):
        engineer.locator(".window svg").tap(position={"x": x, "y": y})
    press(engineer, "Save the outline")
    expect(engineer.locator("path.zone.approved")).to_be_visible()

    installer.goto(zone["card"])
    installer.get_by_role("link", name="1/4 in").tap()
    press(installer, "Make a test fastening")
    fill(installer, {"Stand-off (mm)": "10", "Your name": "Test installer"})
    expect(installer.locator(".latest")).to_contain_text("Under-driven")
    press(installer, "Save the shot")
    expect(installer.locator("#advice")).to_contain_text("Yellow, dial 2")
    fill(installer, {"Stand-off (mm)": "7.4", "Visual checks": "true"})
    press(installer, "Save the shot")
    expect(installer.locator("#advice")).to_contain_text("now proven")

    start_inspection(inspector, zone, "C-4")
    add_readings(inspector, *[7] * 14, 9.8)
    press(inspector.locator(".open"), "Zoom in")
    inspector.locator(".open .window").tap(position={"x": 160, "y": 100})
    inspector.get_by_label("I checked the layout").check()
    inspector.get_by_text("Something differs").tap()
    fill(inspector, {"Sidelap spacing (in)": "18"})
    expect(inspector.locator("#result")).to_contain_text("Fails")
    for yes in inspector.get_by_label("Yes", exact=True).all():
        yes.check()
    save(inspector)
    expect(inspector.get_by_role("heading", name="as built")).to_contain_text("Fails")
    nail, spacing = site.findings(zone)
    assert 45 < nail["pin"]["x"] < 55

    installer.goto(zone["card"])
    installer.get_by_role("link", name="1/4 in").tap()
    expect(installer.locator("#answer")).to_contain_text("Proven on this site")
    press(installer, "To repair: 2")
    installer.locator(".fault", has_text="9.8 mm: Under-driven").get_by_label("We have repaired this").check()
    fill(installer, {"What did you do?": "Set a new nail"})
    press(installer, "Send the report")
    expect(installer.locator("#reported")).to_contain_text("9.8 mm")

    inspector.goto(f"/projects/{site.project}")
    press(inspector, "Re-check the repair")
    fill(inspector, {"Stand-off of the new nail (mm)": "7.1"})
    inspector.get_by_label("All three checks pass").check()
    press(inspector, "Save the re-checks")
    expect(inspector.get_by_role("link", name="9.8 mm")).to_contain_text("Closed")

    engineer.goto(f"/findings/{spacing['id']}")
    press(
        engineer.get_by_role("listitem").filter(has_text="Add 2 to make 5 sidelap connectors per span"), "Propose this"
    )
    press(engineer, "Approve")
    expect(heading(engineer)).to_contain_text("Approved")
    inspector.goto(f"/findings/{spacing['id']}")
    press(inspector, "Re-check it")
    inspector.get_by_label("I checked the layout").check()
    fill(inspector, {"Note": "One connector added in each span"})
    for yes in inspector.get_by_label("Yes", exact=True).all():
        yes.check()
    save(inspector)

    inspector.goto(zone["path"])
    expect(inspector.locator("#release")).to_contain_text("15 fasteners checked, 15 required")
    press(inspector, "Release the zone")
    inspector.get_by_label("I have inspected").check()
    press(inspector, "Sign as Test inspector")
    expect(heading(inspector)).to_contain_text("Released")

    start_inspection(inspector, zone, "D-5")
    add_readings(inspector, 4)
    save(inspector)
    inspector.goto(zone["path"])
    expect(heading(inspector)).to_contain_text("Open findings")
    expect(inspector.locator("#release")).to_contain_text("The release was withdrawn")
