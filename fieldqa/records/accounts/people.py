"""Accounts, one-time links and passwords."""

import hashlib
import secrets
from datetime import UTC, datetime, timedelta
from functools import cache

from werkzeug.security import check_password_hash, generate_password_hash

from fieldqa.engine.input.fields import Flag, Invalid, Strict, Text, Typed, load
from fieldqa.engine.input.parse import Unreadable
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import Actor
from fieldqa.records.errors import Conflict, NotFound
from fieldqa.records.storage import history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import Row
from fieldqa.records.storage.store import Store, now, stamp

LINK_LIFE = timedelta(days=7)
SHORTEST_PASSWORD = 10
# One of OWASP's equivalent scrypt settings: the one that needs 16 MB, not 128.
PASSWORD_METHOD = "scrypt:16384:8:5"


def _password(typed: object) -> str:
    if not isinstance(typed, str) or not SHORTEST_PASSWORD <= len(typed) <= 1000 or not typed.isprintable():
        raise Unreadable(say("Choose a password of at least {least} characters.", least=SHORTEST_PASSWORD))
    return typed


class PersonSchema(Strict):
    name = Text(say("Name"), required=True, longest=100)
    email = Typed(say("E-mail"), formats.email, required=True)
    admin = Flag("Administrator")


class JoinSchema(Strict):
    name = Text(say("Your name"), required=True, longest=100, hint=say("As it should stand on reports."))
    password = Typed(say("New password"), _password, required=True, hint=say("At least 10 characters."))


class SetupSchema(JoinSchema):
    email = Typed(say("E-mail"), formats.email, required=True)


class SignInSchema(Strict):
    email = Typed(say("E-mail"), formats.email, required=True)
    password = Typed(say("Password"), str, required=True)


class PasswordSchema(Strict):
    current_password = Typed(say("Current password"), str, required=True)
    password = Typed(say("New password"), _password, required=True, hint=say("At least 10 characters."))


class AccessSchema(Strict):
    disabled = Flag("Disabled: no sign-in, session or token works", required=True)


def fingerprint(secret: str) -> str:
    """Return the hash under which a link, token or session is stored. They are random, so a fast hash is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def actor(user: Row) -> Actor:
    return Actor(user["name"], user["id"], bool(user["admin"]))


def by_email(store: Store, email: str) -> Row | None:
    return store.one("SELECT * FROM users WHERE email = ?", email.strip().lower())


def session_id(user: Row) -> str:
    """Return the id of a new session: the person's id, the key that all their sessions share, and a random part."""
    return f"{user['id']}:{user['session_key']}:{secrets.token_hex(16)}"


def by_session(store: Store, session: str) -> Row | None:
    """Return the person whose session this is, or None if it has ended or they are disabled."""
    user_id, _, rest = session.partition(":")
    key = rest.partition(":")[0]
    sql = """SELECT * FROM users WHERE id = ? AND session_key = ? AND disabled_at IS NULL
             AND NOT EXISTS (SELECT 1 FROM ended_sessions WHERE hash = ?)"""
    return store.one(sql, user_id, key, fingerprint(session))


def end_session(store: Store, session: str) -> None:
    """End one session, so that no copy of its cookie works. The person's other sessions go on."""
    if by_session(store, session) is None:
        return
    # The row is kept for good, because a cookie is signed anew, and so lives longer, whenever its content changes.
    with store.writing():
        store.connection.execute("INSERT OR IGNORE INTO ended_sessions VALUES (?, ?)", (fingerprint(session), now()))


def create(store: Store, by: Actor, *, email: str, name: str, admin: bool = False) -> Row:
    """Create an account with no password. The caller has checked the permission."""
    if by_email(store, email):
        raise Invalid({"email": "Someone with this address has an account already."})
    row = {"id": formats.new_id(), "email": email, "name": name, "admin": admin, "invited_by": by.user_id}
    history.add(store, by, "users", row | {"session_key": secrets.token_hex(16), "at": now()}, "Added a person")
    return store.get("users", str(row["id"]))


def issue_link(store: Store, by: Actor, user_id: str) -> str:
    """Return the secret of a new one-time link, which ends any earlier one. The caller has checked the permission."""
    secret = secrets.token_urlsafe(24)
    link = {"link_hash": fingerprint(secret), "link_expires_at": stamp(datetime.now(UTC) + LINK_LIFE)}
    history.change(store, by, "users", user_id, link, "Made a one-time link")
    return secret


def add(store: Store, by: Actor, raw: object) -> tuple[Row, str]:
    access.administrator(by)
    values = load(PersonSchema(), raw)
    with store.writing():
        user = create(store, by, email=values["email"], name=values["name"], admin=bool(values.get("admin")))
        return user, issue_link(store, by, user["id"])


def _other(store: Store, by: Actor, user_id: str) -> Row:
    access.administrator(by)
    user: Row | None = store.one("SELECT * FROM users WHERE id = ?", user_id)
    if user is None:
        raise NotFound
    if user_id == by.user_id:
        raise Conflict("This is your own account. Another administrator must do this.")
    return user


def set_access(store: Store, by: Actor, user_id: str, raw: object) -> Row:
    """Disable a person, or let them in again. Their records and signatures stay."""
    with store.writing():
        user = _other(store, by, user_id)
        disabled = load(AccessSchema(), raw)["disabled"]
        if disabled == bool(user["disabled_at"]):
            return user
        changes = {"disabled_at": now() if disabled else None, "session_key": secrets.token_hex(16)}
        return history.change(
            store, by, "users", user_id, changes, "Disabled a person" if disabled else "Enabled a person"
        )


def reset_password(store: Store, by: Actor, user_id: str) -> tuple[Row, str]:
    """End a person's password, sessions and API tokens. Return the person and the secret of their new link."""
    with store.writing():
        if _other(store, by, user_id)["disabled_at"]:
            raise Conflict("This person is disabled. Enable them first.")
        for token in store.all("SELECT id FROM tokens WHERE user_id = ? AND revoked_at IS NULL", user_id):
            history.change(store, by, "tokens", token["id"], {"revoked_at": now()}, "Revoked an API token")
        ended = {"password_hash": None, "session_key": secrets.token_hex(16)}
        user = history.change(store, by, "users", user_id, ended, "Reset a password")
        return user, issue_link(store, by, user_id)


def everyone(store: Store, by: Actor, paging: Paging = FIRST) -> Page:
    access.administrator(by)
    return page(store, paging, "SELECT * FROM users ORDER BY name COLLATE NOCASE, id")


def needs_setup(store: Store) -> bool:
    return not store.value("SELECT 1 FROM users WHERE admin")


def set_up(store: Store, raw: object) -> Row:
    """Create the first administrator. The caller has checked the first-run link."""
    values = load(SetupSchema(), raw)
    credentials = _credentials(values["password"])
    with store.writing():
        if not needs_setup(store):
            raise Conflict("FieldQA is set up already. Sign in.")
        user = create(store, Actor(values["name"]), email=values["email"], name=values["name"], admin=True)
        return history.change(store, actor(user), "users", user["id"], credentials, "Set a password")


def by_link(store: Store, secret: str) -> Row:
    sql = "SELECT * FROM users WHERE link_hash = ? AND link_expires_at > ? AND disabled_at IS NULL"
    user: Row | None = store.one(sql, fingerprint(secret), now())
    if user is None:
        raise NotFound(say("This link has been used or has expired. Ask for a new one."))
    return user


def join(store: Store, secret: str, raw: object) -> Row:
    by_link(store, secret)
    values = load(JoinSchema(), raw)
    changes = _credentials(values["password"]) | {"name": values["name"]}
    with store.writing():
        user = by_link(store, secret)
        return history.change(store, actor(user), "users", user["id"], changes, "Set a password")


def _credentials(password: str) -> Row:
    """Return the columns for a new password, which ends the one-time link and every session."""
    hashed = generate_password_hash(password, PASSWORD_METHOD)
    return {"password_hash": hashed, "session_key": secrets.token_hex(16), "link_hash": None, "link_expires_at": None}


@cache
def _decoy_hash() -> str:
    return generate_password_hash(secrets.token_hex(), PASSWORD_METHOD)


def _knows_password(user: Row | None, password: str) -> bool:
    # An unknown address takes as long to refuse as a wrong password.
    stored = user["password_hash"] if user and not user["disabled_at"] else None
    return check_password_hash(stored or _decoy_hash(), password.encode(errors="replace").decode()) and bool(stored)


def sign_in(store: Store, raw: object) -> Row:
    values = load(SignInSchema(), raw)
    user = by_email(store, values["email"])
    if not _knows_password(user, values["password"]) or user is None:
        raise Invalid({"password": say("The e-mail address or the password is wrong.")})
    return user


def change_password(store: Store, by: Actor, raw: object) -> Row:
    user = store.get("users", access.signed_in(by))
    values = load(PasswordSchema(), raw)
    if not _knows_password(user, values["current_password"]):
        raise Invalid({"current_password": say("That is not your current password.")})
    credentials = _credentials(values["password"])
    with store.writing():
        return history.change(store, by, "users", user["id"], credentials, "Changed their password")
