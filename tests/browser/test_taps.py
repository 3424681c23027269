"""What the usual jobs cost on a phone of 390 × 844, in both languages. Typing and taking a photo are not taps."""

import pytest
from playwright.sync_api import expect

from fieldqa.documents import languages
from tests.designs import PROFIS, TWO_SUPPORTS
from tests.forking import ForkedServer
from tests.records.project.test_plans import upload
from tests.site import good, picture, sha

SCREEN = 844


class Hand:
    """Taps what is named in English, in the phone's own language, and counts."""

    def __init__(self, page, code):
        self.page, self.code, self.taps = page, code, 0

    def words(self, english, **values):
        return languages.translations(self.code).gettext(english) % values

    def tap(self, target, **options):
        if isinstance(target, str):
            target = self.page.get_by_text(self.words(target), exact=True).locator("visible=true").first
        target.tap(**options)
        self.taps += 1

    def form_is_ready(self):
        self.page.wait_for_selector("form[data-ready]")

    def screens(self):
        return self.page.evaluate("document.documentElement.scrollHeight") / SCREEN

    def sees_without_scrolling(self, target):
        expect(target).to_be_in_viewport(ratio=1)
        assert self.page.evaluate("scrollY") == 0


@pytest.fixture(scope="module")
def server(shared_site):
    with ForkedServer(shared_site.store.folder) as running:
        yield running


@pytest.fixture
def site(shared_site):
    return shared_site


@pytest.fixture(params=["en", "es"])
def scan(request, site, server, phone):
    def scanned(zone, role=None):
        page = phone(server, site, role, locale=request.param)
        page.goto(zone["card"])
        return Hand(page, request.param)

    return scanned


def test_one_tap_from_the_scan_however_many_repairs_wait(site, scan):
    zone = site.zone(TWO_SUPPORTS, area_ft2=5000)
    site.inspect(zone, good(4, 30, fastener="X-HSN 24"))
    hand = scan(zone)
    page = hand.page
    for part in ("#standing", ".drawing", "#flange .choices"):
        hand.sees_without_scrolling(page.locator(part).first)
    assert hand.screens() <= 2
    hand.tap(page.get_by_role("link", name="1/4 in"))
    for words in ("X-HSN 24", "DX 9-HSN", "X-ENP-19", "DX 9-ENP"):
        hand.sees_without_scrolling(page.locator("#answer").get_by_text(words))
    hand.sees_without_scrolling(page.locator("#answer .swatch").last)


def test_twenty_readings_with_three_faults_layout_and_checklist(site, scan):
    zone, plan = site.zone(), upload(site, picture(size=(400, 200)), expect=(200, 201))
    site.engineer("PUT", f"{zone['path']}/outline", {"plan_id": plan["id"], "outline": "0,0 50,0 50,100 0,100"})
    hand, photo = scan(zone, "inspector"), picture(size=(400, 300))
    page = hand.page
    hand.tap("Log an inspection")
    hand.form_is_ready()
    page.fill("#location", "C-4")
    for number in range(20):
        page.fill("#keypad", {5: "10.5", 12: "4"}.get(number, "7.2"))
        hand.tap("Add, checks pass")
        if number in (5, 12):
            page.keyboard.type(f"joist {number}")
        if number == 5:
            page.locator(".open [type=file]").set_input_files(
                {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": photo}
            )
            hand.tap(page.locator(".open .ringing img"))
            hand.tap(page.locator(".open .window"), position={"x": 300, "y": 50})
            expect(page.locator(".open [data-outside]")).to_be_visible()
            hand.tap(page.locator(".open .window"), position={"x": 50, "y": 50})
            expect(page.locator(".open [data-outside]")).to_be_hidden()
    hand.tap("Missing")
    page.keyboard.type("by the hatch")
    expect(page.locator("#needs")).to_contain_text(hand.words("[count] to measure").replace("[count]", "4"))
    hand.tap(page.locator('[name="found.as_designed"]'))
    for yes in page.locator(".question [value=yes]").all():
        hand.tap(yes)
    expect(page.locator("#checklist .count")).to_have_text("7 / 7")
    expect(page.locator(".dock .primary")).to_be_in_viewport(ratio=1)
    assert hand.screens() <= 3
    hand.tap("Save the inspection")
    page.wait_for_url("**/inspections/*")
    assert hand.taps <= 36
    high, low, missing = site.findings(zone)
    assert [each["place"] for each in (high, low, missing)] == ["C-4, joist 5", "C-4, joist 12", "C-4, by the hatch"]
    reading = site.store.get("findings", high["id"])["reading"]
    assert (reading["photos"], round(reading["ring"]["x"]), high["pin"]["x"] < 50) == ([sha(photo)], 50, True)


def test_five_re_checks(site, scan):
    zone = site.zone()
    site.inspect(zone, good(4, 3), checklist={"layout": "no"}, problem="A sheet is torn")
    for finding in site.findings(zone):
        site.repair(zone, finding)
    hand = scan(zone, "inspector")
    hand.tap(hand.page.get_by_role("link", name=hand.words("Re-check: %(count)s", count=5)))
    hand.form_is_ready()
    for digits in hand.page.locator(".digits").all():
        digits.fill("7")
    for tick in hand.page.locator(".fault [type=checkbox]").all():
        hand.tap(tick)
    hand.tap("Save the re-checks")
    hand.page.wait_for_url("**/findings?*")
    assert ([each["status"] for each in site.findings(zone)], hand.taps <= 10) == (["closed"] * 5, True)


def test_from_running_out_to_a_request_that_passes(site, scan):
    zone = site.zone(PROFIS)
    hand = scan(zone)
    hand.tap("Request a substitution")
    hand.form_is_ready()
    hand.tap(hand.page.get_by_label(hand.words("We ran out of %(product)s", product="S-SLC 02")))
    hand.tap(hand.page.get_by_label("#10"))
    expect(hand.page.locator("#headline")).to_contain_text(hand.words("Would pass"))
    expect(hand.page.locator("#result .changes")).to_be_in_viewport(ratio=1)
    hand.page.fill("#name", "Test installer")
    hand.tap("Send the request")
    hand.page.wait_for_url("**/substitutions/*")
    (request,) = site.store.all("SELECT * FROM substitutions WHERE zone_id = ?", zone["id"])
    assert (request["result"]["status"], request["design"]["sidelap"], hand.taps) == ("pass", "#10", 4)
    assert request["design"]["sidelap_spacing_in"] < PROFIS["sidelap_spacing_in"]


def test_a_daily_report_in_three_taps(site, scan):
    hand, before = scan(site.zone(), "inspector"), site.count("issued")
    hand.tap("Test warehouse")
    hand.tap("Issue today's report")
    hand.tap(hand.page.locator(".dock .primary"))
    hand.page.wait_for_url("**/reports")
    assert (site.count("issued") - before, hand.taps) == (1, 3)


def test_a_caliper_that_types_inches_and_a_gauge(site, server, phone):
    zone, page = site.zone(), phone(server, site, "inspector")
    page.goto(f"{zone['path']}/inspect")
    page.wait_for_selector("form[data-ready]")
    page.fill("#location", "C-4")
    page.select_option("#keypad-unit", "in")
    page.focus("#keypad")
    page.keyboard.type("0.276\n0.402\n0.280\n")
    page.select_option("#keypad-unit", "gauge")
    page.get_by_role("button", name="In, checks pass").tap()
    page.get_by_role("button", name="Low").tap()
    page.get_by_role("button", name="Washer not right").tap()
    page.get_by_role("button", name="Save the inspection").tap()
    page.wait_for_url("**/inspections/*")
    (made,) = site.viewer("GET", f"{zone['path']}/inspections")["items"]
    verdicts = ["ok", "under_driven", "ok", "ok", "over_driven", "failed_visual"]
    assert [each["verdict"] for each in made["readings"]] == verdicts


def test_the_usual_design_fits_two_desk_screens(site, server, phone):
    page = phone(server, site, "engineer", viewport={"width": 1280, "height": 800}, is_mobile=False)
    page.goto(f"{site.zone()['path']}/edit")
    assert page.evaluate("document.querySelector('form.design').getBoundingClientRect().bottom") <= 1600


@pytest.mark.parametrize("ending", ["\t", "\n\t"])
def test_a_caliper_that_sends_a_sign_and_ends_with_tab(site, server, phone, ending):
    zone, page = site.zone(), phone(server, site, "inspector")
    page.goto(f"{zone['path']}/inspect")
    page.wait_for_selector("form[data-ready]")
    page.fill("#location", "C-4")
    page.focus("#keypad")
    for reading in ("+007.12", "+010.40", "+ 6.5"):
        page.keyboard.type(reading)
        for key in ending:
            page.keyboard.press({"\t": "Tab", "\n": "Enter"}[key])
    page.get_by_role("button", name="Save the inspection").tap()
    page.wait_for_url("**/inspections/*")
    (made,) = site.viewer("GET", f"{zone['path']}/inspections")["items"]
    assert [each["standoff_mm"] for each in made["readings"]] == [7.12, 10.4, 6.5]


def test_a_pin_keeps_its_size_at_any_zoom_and_its_point_is_on_the_place(site, server, phone):
    zone, plan = site.zone(), upload(site, picture(size=(400, 200)), expect=(200, 201))
    site.inspect(zone, good(11), pin={"plan_id": plan["id"], "x": 50, "y": 40})
    page = phone(server)
    page.goto(f"{zone['card']}/repairs")
    page.wait_for_selector(".plan[data-started]")
    for _ in range(6):
        page.get_by_label("Zoom in").tap()
        pin, sheet = (
            page.evaluate("name => document.querySelector(name).getBoundingClientRect().toJSON()", name)
            for name in (".pin path", ".window svg")
        )
        assert pin["width"] == pytest.approx(26, abs=2)
        assert pin["x"] + pin["width"] / 2 == pytest.approx(sheet["x"] + 0.5 * sheet["width"], abs=1)
        assert pin["bottom"] == pytest.approx(sheet["y"] + 0.4 * sheet["height"], abs=1)
    assert sheet["width"] > 3000
