"""Who has which role in a project."""

from dataclasses import dataclass

from fieldqa.engine.input.fields import Choice, Invalid, Strict, Text, Typed, load
from fieldqa.records import formats
from fieldqa.records.accounts import access, people
from fieldqa.records.accounts.access import DESIGN, ROLES, Actor
from fieldqa.records.errors import NotFound
from fieldqa.records.storage import history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import Row
from fieldqa.records.storage.store import Store


class MemberSchema(Strict):
    email = Typed("E-mail", formats.email, required=True)
    name = Text("Name", longest=100, hint="For someone with no account yet.")
    role = Choice("Role", ROLES, required=True)


@dataclass(frozen=True)
class Invitation:
    user: Row
    role: str
    added: bool
    link_secret: str | None


def put(store: Store, actor: Actor, project_id: str, raw: object) -> Invitation:
    """Give someone a role, making their account if they have none."""
    with store.writing():
        access.project(store, actor, project_id, DESIGN)
        values = load(MemberSchema(), raw)
        email, role = values["email"], values["role"]
        user = people.by_email(store, email) or people.create(
            store, actor, email=email, name=values.get("name") or email
        )
        member_id = f"{project_id}:{user['id']}"
        member = store.one("SELECT * FROM members WHERE id = ?", member_id)
        action = f"Made {email} {role}"
        if member:
            history.change(store, actor, "members", member_id, {"role": role}, action)
        else:
            history.add(
                store,
                actor,
                "members",
                {"id": member_id, "project_id": project_id, "user_id": user["id"], "role": role},
                action,
            )
        _keep_an_engineer(store, project_id)
        secret = None
        if _may_issue_link(store, actor, user):
            secret = people.issue_link(store, actor, user["id"])
        had_a_role = member and member["role"]
        return Invitation(user, role, not had_a_role, secret)


def _may_issue_link(store: Store, actor: Actor, user: Row) -> bool:
    """Return whether to make a one-time link for this person.

    Whoever holds the link can become that person, so it must open nothing that its maker does not control.
    A disabled person gets none, because it would not work.
    """
    if user["disabled_at"]:
        return False
    if user["password_hash"] or user["admin"] or user["invited_by"] != actor.user_id:
        return False
    theirs = store.all("SELECT project_id FROM members WHERE user_id = ? AND role IS NOT NULL", user["id"])
    return all(access.role(store, actor, row["project_id"]) == "engineer" for row in theirs)


def remove(store: Store, actor: Actor, project_id: str, user_id: str) -> None:
    with store.writing():
        access.project(store, actor, project_id, DESIGN)
        if not store.value("SELECT 1 FROM members WHERE id = ?", f"{project_id}:{user_id}"):
            raise NotFound
        email = store.get("users", user_id)["email"]
        history.change(store, actor, "members", f"{project_id}:{user_id}", {"role": None}, f"Removed {email}")
        _keep_an_engineer(store, project_id)


def _keep_an_engineer(store: Store, project_id: str) -> None:
    if not store.value("SELECT 1 FROM members WHERE project_id = ? AND role = 'engineer'", project_id):
        raise Invalid({"role": "A project needs an engineer. Add another one first."})


def of_project(store: Store, actor: Actor, project_id: str, paging: Paging = FIRST) -> Page:
    access.project(store, actor, project_id)
    return page(
        store,
        paging,
        """SELECT users.id, users.name, users.email, role, users.password_hash IS NOT NULL AS joined,
                  users.disabled_at, inviter.email AS invited_by
           FROM members JOIN users ON users.id = members.user_id
           LEFT JOIN users AS inviter ON inviter.id = users.invited_by
           WHERE project_id = ? AND role IS NOT NULL ORDER BY role, users.name COLLATE NOCASE, users.id""",
        project_id,
    )
