"""The card and its forms give the same answer with and without signal, and what waits on the phone counts there."""

import random

import pytest
from playwright.sync_api import expect

from tests.browser.actions import fill, heading, press
from tests.browser.phones import begin, kept, open_card, save, sends, stored, until
from tests.designs import BEAM, ENP, EXAMPLE, HSN, PUDDLE_WELDED, RATED, SCREWED, TWO_SUPPORTS, support
from tests.records.field.test_stops import stop
from tests.records.field.test_test_fastenings import shoot
from tests.site import good, picture

SETTING = ("fastener", "tool", "flange_in", "color", "power")
TWO_STEELS = EXAMPLE | {"supports": [support(HSN, 0.125, 0.25), support(HSN, 0.25, 0.375, "A992")]}
# What a form would send, but for what differs from one page to the next.
FORM = """() => [...new FormData(document.querySelector("form[data-outbox]"))]
    .filter(([name, value]) => value && typeof value === "string" && !["csrf_token", "record_id"].includes(name))"""


def forms_of(zone):
    return [f"{zone['card']}/{name}" for name in ("test", "substitution", "question")]


def tap(page, thickness):
    page.get_by_role("link", name=thickness, exact=True).tap()


def open_form(page, link="#answer a"):
    page.locator(link).last.tap()
    page.wait_for_selector("form[data-ready]", state="attached")


def holds(page, *values):
    for name, value in zip(SETTING, values, strict=True):
        expect(page.locator(f"[name={name}]")).to_have_value(value)


def words(page, selector):
    return " ".join(page.locator(selector).all_inner_texts()).split()


def save_shot(page, standoff, checks="true"):
    page.fill("#standoff", standoff)
    page.select_option("#checks", checks)
    if not page.input_value("#name"):
        page.fill("#name", "Test installer")
    save(page, "Save the shot")


@pytest.fixture
def offline(site, server, phone):
    """Returns a phone that has kept a zone's pages, and has then lost its signal."""

    def lose_signal(zone, *more, role=None):
        page = phone(server, site, role)
        open_card(page, zone, *forms_of(zone), *more)
        server.stop()
        page.reload()
        return page

    return lose_signal


def answer_and_forms(page, zone, thickness, *, typed):
    """Return the card's answer, and for each link in it the form's Stop and values."""

    def ask():
        page.goto(zone["card"])
        if typed:
            page.get_by_text("Another thickness").tap()
            page.fill("#typed-flange", thickness)
            press(page, "Look up")
        else:
            tap(page, thickness)
        expect(page.locator("#answer h3")).to_be_visible()

    ask()
    seen = [words(page, "#answer > :not(h3)")]
    for href in [link.get_attribute("href") for link in page.locator("#answer a").all()]:
        page.goto(href)
        page.wait_for_selector("form[data-ready], .panel.empty", state="attached")
        seen += [words(page, "#stopped"), dict(page.evaluate(FORM))]
    return seen


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("design", "units"),
    [(TWO_SUPPORTS, "US"), (TWO_STEELS, "SI"), (BEAM, "US"), (PUDDLE_WELDED, "US"), (SCREWED, "SI"), (RATED, "US")],
    ids=["two nails", "two steels", "beam", "welds", "screws", "rated"],
)
def test_each_thickness_has_one_answer_and_one_form(site, server, phone, design, units):
    site.engineer("PATCH", f"/projects/{site.project}", {"units": units})
    zone = site.zone(design)
    if design in (TWO_SUPPORTS, TWO_STEELS):
        shoot(site, site.zone(design), "red", 3, 7, flange_in="3/8")
        shoot(site, zone, "yellow", 2, 7, flange_in="3/16")
        shoot(site, zone, "yellow", 2, 11, tool="DX 5-SM", steel="A36")
        stop(site, zone, flange_in="5/16")
    # The server's own answers, which a phone gets by following the buttons as links.
    plain = phone(server, java_script_enabled=False)
    plain.goto(zone["card"])
    buttons = plain.locator("#flange .choices a").all_inner_texts()
    typed = ["32 mm", "7 mm"] if units == "SI" or design is BEAM else ["1-1/4 in", "7/32 in"]
    page = phone(server)
    open_card(page, zone, *forms_of(zone))

    def every_answer():
        return {each: answer_and_forms(page, zone, each, typed=each in typed) for each in (*buttons, *typed)}

    with_signal = every_answer()
    for thickness, (answer, *_) in with_signal.items():
        plain.goto(f"{zone['card']}?flange={thickness}")
        assert words(plain, "#answer > :not(h3)") == answer, thickness
    server.stop()
    assert every_answer() == with_signal
    assert len(buttons) >= 8 and sum(len(each) > 1 for each in with_signal.values()) >= 8


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(3))
def test_shots_that_wait_move_the_card_on_as_the_server_will(site, server, offline, seed):
    zone, chance = site.zone(), random.Random(seed)
    shoot(site, zone, "red", 1, 7)
    shoot(site, site.zone(), "red", 4, 7)
    page = offline(zone)
    for _ in range(6):
        page.goto(f"{zone['card']}/test?flange=1/4")
        page.wait_for_selector("form[data-ready]")
        values = {"tool": chance.choice(["DX 9-HSN"] * 3 + ["DX 5-SM"]), "color": chance.choice(["red", "red", "blue"])}
        values["power"] = str(chance.randint(1, 4))
        for name, value in values.items():
            page.select_option(f"#{name}", value)
        save_shot(page, chance.choice(["10", "10", "4", "7"]), chance.choice(["true"] * 4 + ["placed", "washer"]))
    page.goto(zone["card"])
    tap(page, "1/4 in")
    page.wait_for_selector("#outbox")
    page.wait_for_timeout(500)
    without_signal = words(page, "#answer, #standing")
    server.start()
    sends(page)
    page.goto(zone["card"])
    tap(page, "1/4 in")
    assert (site.count("test_fastenings"), words(page, "#answer, #standing")) == (8, without_signal)


def test_without_signal_the_form_opens_with_what_the_card_showed_and_the_cartridge_follows_the_nail(site, offline):
    zone = site.zone(TWO_SUPPORTS)
    shoot(site, zone, "red", 3, 7, flange_in="3/8")
    shoot(site, zone, "yellow", 2, 7, flange_in="3/16")
    page = offline(zone)
    tap(page, "3/8 in")
    expect(page.locator("#answer")).to_contain_text("Red, dial 3")
    open_form(page)
    holds(page, HSN, "DX 9-HSN", "3/8 in", "red", "3")
    page.fill("#flange_in", "3/16")
    holds(page, HSN, "DX 9-HSN", "3/16", "yellow", "2")
    page.fill("#flange_in", "3/8")
    page.select_option("#fastener", ENP)
    holds(page, ENP, "DX 9-ENP", "3/8", "red", "1")
    page.select_option("#color", "yellow")
    expect(page.locator("#unlisted")).to_contain_text("Yellow is not listed for X-ENP-19")
    page.fill("#flange_in", "1/2")
    holds(page, ENP, "DX 9-ENP", "1/2", "yellow", "1")


def test_a_kept_form_that_is_older_than_the_card_opens_with_the_card_s_setting(site, server, zone, phone):
    page = phone(server)
    open_card(page, zone, *forms_of(zone))
    shoot(site, zone, "red", 3, 7)
    page.evaluate("ServiceWorker.prototype.postMessage = () => {}")
    page.evaluate("dispatchEvent(new Event('online'))")
    tap(page, "1/4 in")
    expect(page.locator("#answer")).to_contain_text("Red, dial 3")
    server.stop()
    open_form(page)
    holds(page, HSN, "DX 9-HSN", "1/4 in", "red", "3")


@pytest.mark.parametrize(
    ("entered", "expected"),
    [({}, ("red", "3")), ({"Dial": "2"}, ("yellow", "2")), ({"Stand-off (mm)": "7"}, ("yellow", "1"))],
    ids=["a name", "a cartridge of their own", "a shot that was made"],
)
def test_a_draft_keeps_its_cartridge_only_if_that_was_chosen_or_shot(site, server, zone, phone, entered, expected):
    page = phone(server, service_workers="block")
    page.goto(f"{zone['card']}/test?flange=1/4")
    page.wait_for_selector("form[data-ready]")
    fill(page, entered | {"Your name": "Test installer"})
    until(page, lambda: "Test installer" in str(stored(page, "drafts")))
    shoot(site, zone, "red", 3, 7)
    page.reload()
    expect(page.locator("#form-restored")).to_be_visible()
    holds(page, HSN, "DX 9-HSN", "1/4 in", *expected)


def test_misses_without_signal_lead_on_to_a_stop_and_its_question(site, server, zone, offline):
    page = offline(zone)
    tap(page, "1/4 in")
    open_form(page)
    save_shot(page, "10")
    expect(page.locator("#form-saved")).to_contain_text("Shoot again with:Yellow, dial 2")
    press(page, "Back to the card")
    tap(page, "1/4 in")
    expect(page.locator("#answer")).to_contain_text("DX 9-HSN Yellow, dial 2")
    open_form(page)
    holds(page, HSN, "DX 9-HSN", "1/4 in", "yellow", "2")
    save_shot(page, "9.5")
    expect(page.locator("#form-saved")).to_contain_text("Yellow, dial 3")
    open_form(page, "[data-another]")
    holds(page, HSN, "DX 9-HSN", "1/4 in", "yellow", "3")
    expect(page.locator("#name")).to_have_value("Test installer")
    save_shot(page, "4")
    expect(page.locator("#form-saved")).to_contain_text("No setting is left to try")
    press(page, "Back to the card")
    expect(page.locator("#standing")).to_contain_text("Stop No cartridge passed in 1/4 in. Ask the engineer.")
    tap(page, "1/4 in")
    expect(page.locator("#answer")).not_to_contain_text("dial")
    open_form(page)
    save(page, "Send the question")
    press(page, "Back to the card")
    expect(page.locator("#standing")).to_contain_text("Wait for the engineer's answer.")
    server.start()
    expect(page.locator("#news")).to_contain_text("Asked. It waits for the engineer.")
    (question,) = site.engineer("GET", f"{zone['path']}/questions")["items"]
    assert [shot["power"] for shot in question["shots"]] == [1, 2, 3]
    site.engineer("POST", f"/questions/{question['id']}/answer", {"answer": "Clean the tool."})
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(page.locator("#standing")).not_to_contain_text("Stop")


def test_a_miss_that_was_sent_still_counts_on_a_kept_card_that_is_older(server, zone, phone):
    page = phone(server)
    open_card(page, zone, *forms_of(zone))
    tap(page, "1/4 in")
    open_form(page)
    fill(page, {"Stand-off (mm)": "10", "Your name": "Test installer"})
    press(page, "Save the shot")
    expect(page.locator("#advice")).to_contain_text("Yellow, dial 2")
    server.stop()
    page.goto(zone["card"])
    tap(page, "1/4 in")
    expect(page.locator("#answer")).to_contain_text("DX 9-HSN Yellow, dial 2")


def test_a_typed_thickness_and_its_stop_without_signal(site, server, zone, offline):
    page = offline(zone)
    page.get_by_text("Another thickness").tap()
    for typed, answer in (("¼", "DX 9-HSN"), ("14 ga", "Stop"), ("0,25”", "DX 9-HSN"), ("1 1/4", "Stop")):
        page.fill("#typed-flange", typed)
        press(page, "Look up")
        expect(page.locator("#answer")).to_contain_text(typed)
        expect(page.locator("#answer")).to_contain_text(answer)
    open_form(page)
    expect(page.locator("#stopped")).to_contain_text("Do not fasten to 1 1/4 in until the engineer answers.")
    page.fill("#name", "Test installer")
    save(page, "Send the request")
    press(page, "Back to the card")
    expect(page.locator("#standing")).to_contain_text("Stop Do not fasten to 1 1/4 in")
    page.get_by_text("Another thickness").tap()
    page.fill("#typed-flange", "thick")
    press(page, "Look up")
    expect(page.locator("#flange-note")).to_contain_text("That is not a thickness.")
    server.start()
    sends(page)
    (request,) = site.viewer("GET", f"{zone['path']}/substitutions")["items"]
    assert request["changes"]["supports"][1] == support(ENP, 1.25)


def test_a_repair_that_waits_shows_as_reported(site, server, zone, offline):
    site.inspect(zone, good(11, 2))
    page = offline(zone, f"{zone['card']}/repairs")
    for left, standing in ((2, "To repair: 1"), (1, "Repaired. The inspector must re-check.")):
        open_form(page, "#cover a")
        expect(heading(page)).to_have_text(f"To repair: {left}")
        page.get_by_label("We have repaired this").locator("visible=true").first.check()
        fill(page, {"What did you do?": "Set a new nail", "Your name": "Test installer"})
        save(page, "Send the report")
        press(page, "Back to the card")
        expect(page.locator("#standing")).to_contain_text(standing, use_inner_text=True)
    press(page, "Repaired.")
    expect(heading(page)).to_have_text("Nothing to repair")
    expect(page.locator(".fault .own-record")).to_have_text(["•Repair reported Waiting to be sent"] * 2)
    expect(page.get_by_role("checkbox")).to_have_count(0)
    server.start()
    expect(page.locator("#reported li")).to_have_count(2)
    assert site.count("repairs") == 2


def test_an_inspection_that_waits_shows_and_holds_a_release(site, server, phone):
    fresh, released = site.zone(name="Fresh"), site.zone(name="Done")
    site.complete(released)
    site.inspector("POST", f"{released['path']}/release")
    plan = site.engineer("POST", f"/projects/{site.project}/plans?name=S-201", data=picture())
    site.engineer("PUT", f"{fresh['path']}/outline", {"plan_id": plan["id"], "outline": "0,0 50,0 50,50"})
    page = phone(server, site, "inspector")
    page.goto(f"/projects/{site.project}")
    kept(page)
    press(page, "Take the project offline")
    expect(page.locator("#offline-progress")).to_contain_text("now works without signal")
    server.stop()
    for zone, standoff in ((fresh, 7), (released, 11)):
        begin(page, zone, standoff)
        save(page)
        press(page, "Back to the card")
        expect(page.locator("#standing")).to_contain_text("Inspected Waiting to be sent")
    expect(page.get_by_text("It may be covered")).to_be_hidden()
    expect(page.locator("#standing")).to_contain_text("Do not cover")
    page.goto(f"/projects/{site.project}")
    expect(page.locator("#zones .own-record")).to_have_count(2)
    for old in ("Not inspected", "Released"):
        expect(page.get_by_text(old).locator("visible=true")).to_have_count(0)


def test_a_re_check_that_waits_is_not_offered_again(site, server, zone, offline):
    site.inspect(zone, good(11, 2))
    for finding in site.findings(zone):
        site.repair(zone, finding)
    page = offline(zone, f"{zone['path']}/recheck", role="inspector")
    for left in (2, 1):
        open_form(page, 'a[href$="/recheck"]')
        expect(heading(page)).to_have_text(f"Re-check: {left}")
        page.locator(".digits:enabled").first.fill("7")
        page.locator("[type=checkbox]:enabled").first.check()
        save(page, "Save the re-checks")
        press(page, "Back to the card")
    server.start()
    until(page, lambda: [each["status"] for each in site.findings(zone)] == ["closed"] * 2)
