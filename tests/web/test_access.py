"""Every route, as every role, as an outsider, as the administrator and signed out."""

import re

import pytest

from fieldqa.records.accounts import tokens
from fieldqa.records.accounts.people import actor
from fieldqa.records.field import kinds
from fieldqa.web import downloads
from fieldqa.web.guards import security
from tests.records.project.test_plans import two_page_pdf
from tests.site import Api, new_id

MEMBERS = {"engineer", "inspector", "viewer"}
ACCOUNTS = MEMBERS | {"outsider", "administrator"}
EVERYONE = ACCOUNTS | {"nobody"}
# `installer` stands for the zone's code used as the API's token. On pages, /q/ addresses hold the code.
WHO_MAY = {
    frozenset(EVERYONE): """
        static card.show card.all_news accounts.sign_in accounts.sign_out substitutions.new
        substitutions.status:GET findings.repair findings.repairs questions.new shots.new
        phone.manifest phone.worker phone.session
        phone.check phone.show phone.choose_language reference.show reference.document health""",
    frozenset(ACCOUNTS): """
        accounts.account projects.index projects.new api.list_projects api.create_project api.get_me
        api.change_password api.list_tokens api.create_token api.revoke_token""",
    frozenset(ACCOUNTS | {"installer"}): "api.check_design api.select_fastener",
    frozenset({"administrator"}): "people.everyone api.list_people api.add_person api.set_access api.reset_password",
    frozenset(MEMBERS): """
        projects.show people.of_project:GET zones.show zones.revision_list zones.sheet
        zones.draft_sheet inspections.show inspections.of_zone photos.show
        substitutions.review:GET substitutions.sheet
        substitutions.queue api.get_project api.list_members api.list_zones api.get_zone api.list_revisions
        api.get_revision api.list_inspections api.get_inspection api.get_inspections_photo
        api.get_substitutions_photo api.list_substitutions zones.show_margin api.get_margin api.get_rules
        api.get_project_quantities findings.show:GET findings.of_project findings.of_zone plans.show:GET plans.image
        zones.history projects.waiting api.list_findings api.get_readiness api.get_standoffs api.list_history
        api.get_dashboard api.list_waiting api.list_exposed api.list_plans api.get_plan_image api.get_repairs_photo
        api.get_test_fastenings_photo reports.index reports.progress api.start_report
        api.get_report_progress projects.order questions.show:GET api.get_questions_photo api.list_issued
        api.get_issued """
    + " ".join(f"reports.{view.__name__} api.get_{view.__name__}" for _, view, _, _ in downloads.ROUTES[1:]),
    frozenset(MEMBERS | {"installer"}): """
        api.get_card api.preview_substitution api.get_substitution api.list_zone_substitutions
        api.list_alternatives api.get_zone_quantities api.list_test_fastenings api.list_zone_findings
        api.get_finding api.list_nailed_systems api.list_questions api.get_question""",
    frozenset({"engineer", "inspector", "installer"}): """
        api.put_substitution api.put_substitutions_photo api.put_test_fastening api.put_test_fastenings_photo
        api.put_repair api.put_repairs_photo api.put_question api.put_questions_photo""",
    frozenset({"engineer", "inspector"}): """
        releases.withdraw releases.dates photos.declare_lost api.withdraw_release api.set_dates
        api.lose_inspections_photo api.lose_substitutions_photo api.lose_repairs_photo
        api.lose_test_fastenings_photo zones.code api.get_code phone.card phone.project_pages
        reports.placard_sheets api.get_placard_sheets zones.clear api.clear_zone
        shots.void api.void_test_fastening api.lose_questions_photo projects.settings api.put_logo issued.new
        api.issue_report""",
    frozenset({"engineer", "installer"}): "api.withdraw_substitution",
    frozenset({"inspector"}): """
        inspections.new photos.attach api.put_inspection api.put_inspections_photo api.attach_photo
        releases.release api.release_zone photos.receive rechecks.new""",
    frozenset({"engineer"}): """
        people.of_project:POST designs.new designs.edit zones.approve zones.replace_code
        substitutions.review:POST api.update_project api.put_member api.remove_member api.create_zone api.update_zone
        api.discard_draft api.approve_zone api.replace_code api.decide_substitution projects.edit_rules
        api.update_rules api.propose_remedy findings.show:POST plans.show:POST plans.outline api.accept_finding
        api.propose_finding_remedy api.add_plan api.put_outline schedules.upload schedules.drafts api.import_schedule
        api.approve_drafts releases.waive api.waive questions.show:POST api.answer_question zones.void api.void_zone
        plans.change plans.choose_page plans.thumbnail api.rename_plan api.void_plan substitutions.status:POST""",
    # These need a secret that no one here has.
    frozenset(): "accounts.setup accounts.join accounts.demo",
}
RULES = {name: roles for roles, names in WHO_MAY.items() for name in names.split()}


def routes(app):
    for rule in app.url_map.iter_rules():
        for method in sorted(rule.methods - {"HEAD", "OPTIONS"}):
            yield (
                rule,
                method,
                next((key for key in (f"{rule.endpoint}:{method}", rule.endpoint) if key in RULES), None),
            )


def address(demo, rule, who):
    """The route's path, filled in with records of one zone of the sample project."""
    store = demo.store
    table = next((table for table in kinds.every() if f"/{table}/" in rule.rule), "inspections")
    photo = store.one("SELECT * FROM photos WHERE kind = ?", table)
    zone = store.get("zones", photo["zone_id"])
    values = {
        "project_id": demo.project,
        "zone_id": zone["id"],
        "token": zone["qr_token"],
        "record_id": new_id() if "zone_id" in rule.arguments else photo["record_id"],
        "inspection_id": photo["record_id"],
        "substitution_id": store.value("SELECT id FROM substitutions WHERE zone_id = ?", zone["id"]),
        "finding_id": store.value("SELECT id FROM findings WHERE zone_id = ?", zone["id"]),
        "question_id": store.value("SELECT id FROM questions WHERE zone_id = ?", zone["id"]),
        "issued_id": store.value("SELECT id FROM issued ORDER BY rowid"),
        "kind": table,
        "sha256": photo["sha256"],
        "user_id": demo.users["viewer"]["id"],
        "number": "1",
        "code": "es",
        "secret": "guess",
        "digest": "any",
        "name": "app.css" if rule.endpoint == "static" else "readings",
        "form": "pdf" if "job_id" in rule.arguments else "csv",
    }
    if rule.endpoint in ("plans.thumbnail", "plans.choose_page") and not store.value("SELECT max(pages) FROM plans"):
        demo.apis["engineer"]("POST", f"/projects/{demo.project}/plans?name=Set", data=two_page_pdf())
    values["plan_id"] = store.value("SELECT id FROM plans ORDER BY pages DESC")
    if "job_id" in rule.arguments:
        values["job_id"] = demo.apis["viewer"]("POST", f"/projects/{demo.project}/reports", {"kind": "report"})["id"]
    if "token_id" in rule.arguments:
        values["token_id"] = tokens.create(store, actor(demo.users.get(who, demo.users["viewer"])), {"label": "spare"})[
            0
        ]["id"]
    return re.sub(r"<(?:[^>]*:)?(\w+)>", lambda name: values[name[1]], rule.rule), zone["qr_token"]


def test_the_table_names_every_route(demo):
    assert [rule.endpoint for rule, _, key in routes(demo.app) if key is None] == []
    assert {key for _, _, key in routes(demo.app)} == set(RULES)


@pytest.mark.sweep
@pytest.mark.parametrize("who", [*sorted(EVERYONE), "installer"])
def test_every_route(demo, who):
    wrong = []
    for rule, method, key in routes(demo.app):
        is_api = rule.endpoint.startswith("api.")
        if who == "installer" and not is_api:
            continue
        path, code = address(demo, rule, who)
        writes = demo.count("history")
        demo.store.connection.execute("BEGIN")  # Undone below, so that each route meets the same records.
        if is_api:
            api = demo.apis.get(who) or Api(demo.app, f"Zone {code}" if who == "installer" else None)
            response = api.send(method, path.removeprefix("/api/v1"))
        else:
            browser = demo.browser(who)
            response = browser.get(path) if method == "GET" else browser.post(path, follow=False, method=method)
        to_sign_in = "/sign-in" in response.headers.get("Location", "") and key != "accounts.sign_out"
        status = 401 if to_sign_in else response.status_code
        if who in RULES[key]:
            expected = {200, 201, 202, 302, 409, 422}
        elif not RULES[key]:
            expected = {404}
        elif "token" in rule.arguments:  # Whoever has the address is in the zone, but did not make the request.
            expected = {403}
        elif who == "installer":
            expected = {401, 404}
        elif who == "nobody":
            expected = {401}
        else:
            expected = {403} if who in MEMBERS or RULES[key] == {"administrator"} else {404}
        if status not in expected or (who not in RULES[key] and demo.count("history") != writes):
            wrong.append((method, rule.rule, status))
        if who == "viewer" and "token" not in rule.arguments and code.encode() in response.data:
            wrong.append((method, rule.rule, "shows the zone's code"))
        demo.store.connection.rollback()
    assert wrong == []


def test_a_code_opens_one_zone_only(site):
    mine, other = site.zone(), site.zone()
    theirs = site.request(other, {"sidelap_spacing_in": 14})
    site.installer(mine).refused("GET", f"{other['path']}/card", status=404)
    site.installer(mine).refused("GET", f"/substitutions/{theirs['id']}", status=404)
    assert site.browser().get(f"{mine['card']}/substitutions/{theirs['id']}").status_code == 404
    Api(site.app, f"Bearer {mine['card'][3:]}").refused("GET", f"{mine['path']}/card", status=401)


def test_replacing_a_code_ends_the_old_one(site):
    zone = site.zone()
    url = site.engineer("POST", f"{zone['path']}/code")["url"]
    assert site.browser().get(zone["card"]).status_code == 404
    assert site.browser().get(url).status_code == 200


def test_a_removed_member_becomes_an_outsider(site):
    zone = site.zone()
    site.engineer("DELETE", f"/projects/{site.project}/members/{site.users['viewer']['id']}")
    assert site.viewer.refused("GET", zone["path"], status=404) == site.viewer.refused(
        "GET", f"/zones/{new_id()}", status=404
    )
    assert site.viewer("GET", "/projects")["items"] == []
    assert (
        "role"
        in site.engineer.refused("DELETE", f"/projects/{site.project}/members/{site.users['engineer']['id']}")["fields"]
    )


def test_writes_with_a_code_are_rate_limited_on_pages_and_in_the_api_together(site, monkeypatch):
    monkeypatch.setattr(security, "FIELD_RATE", "3 per hour")
    zone, change = site.zone(), {"sidelap_spacing_in": 14}
    assert site.browser().post(f"{zone['card']}/substitution").status_code == 200
    for expected in (201, 201, 429):
        site.request(zone, change, expect=expected)
    assert site.browser().post(f"{zone['card']}/substitution").status_code == 429
    site.installer(zone)("GET", f"{zone['path']}/card")
    site.inspect(zone)
