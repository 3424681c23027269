from fieldqa.records.accounts import people
from tests.site import Site, text

PASSWORD = "a long enough phrase"


def invite(site, email="new@example.com", by=None, project=None):
    return (by or site.engineer)(
        "PUT", f"/projects/{project or site.project}/members", {"email": email, "role": "inspector"}
    )["link"]


def joined(site):
    browser = site.browser()
    browser.post(invite(site), {"name": "New inspector", "password": PASSWORD})
    return browser


def test_first_run_link_works_once(tmp_path):
    site = Site(tmp_path)
    site.app.config["SETUP_SECRET"] = "printed"
    values = {"name": "Test administrator", "email": "admin@example.com", "password": PASSWORD}
    assert site.browser().post("/setup/guessed", values).status_code == 404
    short = site.browser().post("/setup/printed", values | {"password": "short"})
    assert (short.status_code, "admin@example.com" in short.text, site.count("users")) == (422, True, 0)
    assert "Projects" in text(site.browser().post("/setup/printed", values))
    assert site.browser().post("/setup/printed", values | {"email": "second@example.com"}).status_code == 404


def test_a_one_time_link_then_a_password(site):
    link = invite(site)
    assert "Test warehouse" in text(site.browser().post(link, {"name": "New inspector", "password": PASSWORD}))
    assert site.browser().get(link).status_code == 404
    assert site.browser().post("/sign-in", {"email": "new@example.com", "password": PASSWORD + "!"}).status_code == 422
    assert "Test warehouse" in text(
        site.browser().post("/sign-in", {"email": " NEW@example.com", "password": PASSWORD})
    )


def test_a_link_expires(site, monkeypatch):
    monkeypatch.setattr(people, "LINK_LIFE", -people.LINK_LIFE)
    assert site.browser().get(invite(site)).status_code == 404


def test_inviting_someone_else_s_person_gives_no_link_to_their_account(site):
    assert invite(site)
    elsewhere = site.outsider("POST", "/projects", {"name": "Elsewhere"})["id"]
    assert invite(site, by=site.outsider, project=elsewhere) is None
    assert invite(site, "engineer@example.com", by=site.outsider, project=elsewhere) is None
    # Now that they are in a project that the first inviter does not control, that one gets no new link either.
    assert invite(site) is None


def test_sign_in_goes_on_only_to_this_site(site):
    joined(site)
    for wanted, reached in (
        ("/account", "/account"),
        ("//example.com", "/"),
        ("/%5Cexample.com", "/"),
        ("/%09/example.com", "/"),
        ("https://example.com", "/"),
    ):
        response = site.browser().post(
            f"/sign-in?next={wanted}", {"email": "new@example.com", "password": PASSWORD}, follow=False
        )
        assert response.headers["Location"] == reached


def test_wrong_passwords_are_rate_limited_without_locking_out_others(site):
    joined(site)
    tries = [
        site.browser().post("/sign-in", {"email": "viewer@example.com", "password": "wrong"}).status_code
        for _ in range(11)
    ]
    assert tries == [422] * 10 + [429]
    assert site.browser().post("/sign-in", {"email": "new@example.com", "password": PASSWORD}).status_code == 200


def test_a_new_password_ends_other_sessions(site):
    phone, desk = joined(site), site.browser()
    desk.post("/sign-in", {"email": "new@example.com", "password": PASSWORD})
    desk.post("/account", {"action": "password", "current_password": PASSWORD, "password": PASSWORD + " too"})
    assert (desk.get("/").status_code, phone.get("/").status_code) == (200, 302)


def test_forms_need_their_csrf_token_and_the_api_ignores_cookies(site):
    browser = site.browser("engineer")
    assert browser.client.post("/projects/new", data={"name": "Forged"}).status_code == 400
    assert (
        browser.client.post("/projects/new", data={"name": "Forged", "csrf_token": site.browser().token()}).status_code
        == 400
    )
    assert browser.client.post("/api/v1/projects", json={"name": "Forged"}).status_code == 401
    assert site.count("projects") == 1


def test_cookies_and_headers(tmp_path):
    secure = Site(tmp_path / "a", public_url="https://deck.example.com").browser().get("/sign-in")
    assert all(flag in secure.headers["Set-Cookie"] for flag in ("Secure", "HttpOnly", "SameSite=Lax"))
    assert "default-src 'self'" in secure.headers["Content-Security-Policy"]
    assert "unsafe" not in secure.headers["Content-Security-Policy"]
    assert "Secure" not in Site(tmp_path / "b").browser().get("/sign-in").headers["Set-Cookie"]


def test_a_revoked_token_stops_working_and_none_is_stored(site):
    token = site.viewer("GET", "/me/tokens")["items"][0]
    site.engineer.refused("DELETE", f"/me/tokens/{token['id']}", status=404)
    site.viewer("DELETE", f"/me/tokens/{token['id']}")
    assert site.viewer.refused("GET", "/me", status=401)["code"] == "unauthorized"
    assert site.secrets["engineer"] not in "\n".join(site.store.connection.iterdump())


def test_a_disabled_person_is_out_until_enabled(site):
    admin, browser = site.person("admin", admin=True), site.browser("viewer")
    path = f"/people/{site.users['viewer']['id']}"
    assert admin("PATCH", path, {"disabled": True})["disabled"]
    assert (site.viewer.send("GET", "/me").status_code, browser.get("/").status_code) == (401, 302)
    site.browser("admin").post("/people", {"action": "enable", "user_id": site.users["viewer"]["id"]})
    assert (site.viewer.send("GET", "/me").status_code, browser.get("/").status_code) == (200, 302)
    admin.refused("PATCH", f"/people/{site.users['admin']['id']}", {"disabled": True}, status=409)


def test_a_reset_ends_password_sessions_and_tokens(site):
    admin, path = site.person("admin", admin=True), f"/people/{site.users['viewer']['id']}/reset"
    browser, credentials = site.browser(), {"email": "viewer@example.com", "password": "the first password"}
    browser.post(admin("POST", path)["link"], {"name": "Test viewer", "password": credentials["password"]})
    assert browser.get("/").status_code == 200
    admin("POST", path)
    assert (site.viewer.send("GET", "/me").status_code, browser.get("/").status_code) == (401, 302)
    assert site.browser().post("/sign-in", credentials).status_code == 422
