"""A running app with a project and a person in each role, driven through HTTP."""

import hashlib
import io
import re
import uuid
from html import unescape

from PIL import Image

from fieldqa.records.accounts import people, tokens
from fieldqa.records.accounts.access import OPERATOR
from fieldqa.web import create_app
from tests.designs import EXAMPLE

ROLES = ("engineer", "inspector", "viewer")


def new_id():
    return str(uuid.uuid4())


def sha(content):
    return hashlib.sha256(content).hexdigest()


def picture(form="JPEG", size=(64, 48), color="gray", **options):
    out = io.BytesIO()
    Image.new("RGB", size, color).save(out, form, **options)
    return out.getvalue()


def words_in(html):
    """Return the words of a piece of HTML, leaving out what a browser does not show."""
    body = re.sub(r"<(template|script|style).*?</\1>", " ", html, flags=re.S)
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", body)).split())


def text(response):
    return words_in(response.text)


def good(standoff=7, count=1, **more):
    return [{"standoff": standoff, "checks": True, **more}] * count


class Api:
    def __init__(self, app, authorization=None):
        self.client, self.headers = app.test_client(), {"Authorization": authorization} if authorization else {}

    def send(self, method, path, json=None, **options):
        return self.client.open(f"/api/v1{path}", method=method, json=json, headers=self.headers, **options)

    def __call__(self, method, path, json=None, expect=(200, 201), **options):
        response = self.send(method, path, json, **options)
        assert response.status_code in (expect if isinstance(expect, tuple) else (expect,)), response.text
        return response.json if response.is_json else response.data

    def refused(self, method, path, json=None, status=422, **options):
        return self(method, path, json, expect=status, **options)["error"]


class Browser:
    """A browser without scripts."""

    def __init__(self, app, user=None):
        self.client = app.test_client()
        if user:
            with self.client.session_transaction() as session:
                session["_user_id"], session.permanent = people.session_id(user), True

    def get(self, path, **options):
        return self.client.get(path, **options)

    def token(self):
        return re.search(r'name="csrf_token" value="([^"]+)"', self.get("/sign-in").text)[1]

    def post(self, path, data=None, follow=True, method="POST", **options):
        return self.client.open(
            path, data={"csrf_token": self.token(), **(data or {})}, follow_redirects=follow, method=method, **options
        )


class Site:
    def __init__(self, folder, **options):
        self.app = create_app(folder, **options)
        self.store = self.app.extensions["store"]
        self.users, self.secrets = {}, {}

    def person(self, name, admin=False):
        email = f"{name}@example.com"
        user = (
            people.by_email(self.store, email)
            or people.add(self.store, OPERATOR, {"email": email, "name": f"Test {name}", "admin": admin})[0]
        )
        self.users[name] = user
        self.secrets[name] = tokens.create(self.store, people.actor(user), {"label": "tests"})[1]
        return Api(self.app, f"Bearer {self.secrets[name]}")

    def staff(self, **settings):
        self.engineer, self.inspector, self.viewer, self.outsider = (self.person(name) for name in (*ROLES, "outsider"))
        self.project = self.engineer("POST", "/projects", {"name": "Test warehouse", **settings}, 201)["id"]
        for role in ROLES[1:]:
            self.engineer("PUT", f"/projects/{self.project}/members", {"email": f"{role}@example.com", "role": role})
        return self

    def browser(self, name=None):
        return Browser(self.app, self.users.get(name))

    def zone(self, design=EXAMPLE, approve=True, **more):
        values = {"name": f"Zone {new_id()[:6]}", "design": design, **more}
        zone = self.engineer("POST", f"/projects/{self.project}/zones", values, 201)
        zone = self.engineer("POST", f"/zones/{zone['id']}/approve") if approve else zone
        return zone | {"path": f"/zones/{zone['id']}", "card": "/q/" + zone["url"].rpartition("/")[2]}

    def installer(self, zone):
        return Api(self.app, f"Zone {zone['card'].removeprefix('/q/')}")

    def revise(self, zone, design, **approval):
        self.engineer("PATCH", zone["path"], {"design": design})
        return self.engineer("POST", f"{zone['path']}/approve", approval)

    def inspect(self, zone, readings=None, by=None, expect=201, **more):
        values = {"revision": 1, "location": "C-4", "readings": good() if readings is None else readings, **more}
        return (by or self.inspector)("PUT", f"{zone['path']}/inspections/{new_id()}", values, expect)

    def request(self, zone, changes, expect=201, **more):
        values = {"revision": 1, "changes": changes, "reason": "As delivered", "name": "Test installer", **more}
        return self.installer(zone)("PUT", f"{zone['path']}/substitutions/{new_id()}", values, expect)

    def decide(self, substitution, expect=200, **values):
        return self.engineer(
            "POST", f"/substitutions/{substitution['id']}/decision", {"approve": True, "revision": 1, **values}, expect
        )

    def findings(self, zone):
        return self.viewer("GET", f"{zone['path']}/findings")["items"]

    def repair(self, zone, finding, by=None):
        values = {"revision": 1, "finding_id": finding["id"], "note": "Set a new nail", "name": "Test installer"}
        return (by or self.installer(zone))("PUT", f"{zone['path']}/repairs/{new_id()}", values, 201)

    def accept(self, finding, expect=200, **values):
        return self.engineer(
            "POST", f"/findings/{finding['id']}/acceptance", {"revision": 1, "comment": "Agreed", **values}, expect
        )

    def complete(self, zone, count=10, **more):
        """An inspection with all that a release needs."""
        answers = {item["key"]: "yes" for item in self.viewer("GET", f"{zone['path']}/release")["checklist"]}
        return self.inspect(zone, good(count=count), **{"found": {"as_designed": True}, "checklist": answers, **more})

    def status(self, zone):
        return self.viewer("GET", zone["path"])["status"]

    def rules(self, **values):
        return self.engineer("PATCH", f"/projects/{self.project}/rules", values)

    def count(self, table):
        return self.store.value(f"SELECT count(*) FROM {table}")
