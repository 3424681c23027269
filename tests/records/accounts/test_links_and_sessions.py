import re

import pytest

from tests.records.accounts.test_accounts import PASSWORD, invite, joined
from tests.site import text

SIGN_IN = {"email": "new@example.com", "password": PASSWORD}


def link_on(page):
    found = re.search(r'value="(http[^"]+/join/[^"]+)"', page.text)
    return found and found[1]


def copy_of(site, browser):
    copy = site.browser()
    copy.client.set_cookie("fieldqa", browser.client.get_cookie("fieldqa").value)
    return copy


def is_signed_in(browser):
    return browser.get("/account").status_code == 200


def from_the_last_release(site, name, **more):
    """Return a browser with a cookie as the last release made it: one session id for all of a person's devices."""
    user = site.store.get("users", site.users[name]["id"])
    content = {"_permanent": True, "_fresh": True, "_user_id": f"{user['id']}:{user['session_key']}", **more}
    browser = site.browser()
    browser.client.set_cookie("fieldqa", site.app.session_interface.get_signing_serializer(site.app).dumps(content))
    return browser


@pytest.mark.parametrize("made_by", ["invitation", "new person", "reset"])
def test_reloading_the_page_that_shows_a_link_keeps_the_link_alive(site, made_by):
    site.person("admin", admin=True)
    name, path, values = {
        "invitation": ("engineer", f"/projects/{site.project}/people", {"email": "new@example.com", "role": "viewer"}),
        "new person": ("admin", "/people", {"email": "new@example.com", "name": "New person"}),
        "reset": ("admin", "/people", {"action": "reset", "user_id": site.users["viewer"]["id"]}),
    }[made_by]
    browser = site.browser(name)
    shown = browser.post(path, values)
    # A reload repeats the request that gave the page.
    assert (shown.request.method, shown.request.path) == ("GET", path)
    assert link_on(browser.get(path)) is None
    assert site.browser().get(link_on(shown)).status_code == 200


def test_inviting_a_disabled_person_gives_no_link_and_says_why(site):
    invite(site)
    admin = site.person("admin", admin=True)
    person = f"/people/{site.store.value('SELECT id FROM users WHERE email = ?', 'new@example.com')}"
    admin("PATCH", person, {"disabled": True})
    values = {"email": "new@example.com", "role": "viewer"}
    answer = site.engineer("PUT", f"/projects/{site.project}/members", values)
    assert (answer["link"], answer["disabled"]) == (None, True)
    page = site.browser("engineer").post(f"/projects/{site.project}/people", values)
    assert link_on(page) is None
    assert "is disabled. An administrator must enable them" in text(page)
    admin("PATCH", person, {"disabled": False})
    assert site.browser().get(invite(site)).status_code == 200


def test_the_invitation_page_names_the_account_for_a_password_manager(site):
    page = site.browser().get(invite(site))
    assert re.search(r'<input [^>]*value="new@example.com" autocomplete="username"', page.text)


def test_removing_a_member_suggests_new_codes(site):
    values = {"action": "remove", "user_id": site.users["inspector"]["id"]}
    assert "new QR codes" in text(site.browser("engineer").post(f"/projects/{site.project}/people", values))


def test_signing_out_ends_that_cookie_and_no_other(site):
    phone = joined(site)
    desk = site.browser()
    desk.post("/sign-in", SIGN_IN)
    copy = copy_of(site, desk)
    assert is_signed_in(copy)
    desk.post("/sign-out")
    assert [is_signed_in(each) for each in (desk, copy, phone)] == [False, False, True]
    desk.post("/sign-in", SIGN_IN)
    assert [is_signed_in(each) for each in (desk, copy)] == [True, False]


def test_signing_in_again_ends_the_session_that_it_replaces(site):
    browser = joined(site)
    copy = copy_of(site, browser)
    browser.post("/sign-in", SIGN_IN)
    assert [is_signed_in(each) for each in (browser, copy)] == [True, False]


@pytest.mark.parametrize("secret", [{"csrf_token": "a" * 40}, {}], ids=["with a CSRF secret", "without"])
def test_a_cookie_of_the_last_release_works_until_its_own_sign_out(site, secret):
    desk = from_the_last_release(site, "viewer", **secret)
    phone = from_the_last_release(site, "viewer", csrf_token="b" * 40)
    copy = copy_of(site, desk)
    assert [is_signed_in(each) for each in (desk, phone)] == [True, True]
    desk.post("/sign-out")
    # A page with a form gives the copy a CSRF secret if it has none, which must not make it another session.
    copy.token()
    assert [is_signed_in(each) for each in (desk, copy, phone)] == [False, False, True]


def test_signing_out_with_no_session_stores_nothing(site):
    assert site.browser().post("/sign-out").status_code == 200
    assert site.count("ended_sessions") == 0
