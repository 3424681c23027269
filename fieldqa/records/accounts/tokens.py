"""API tokens."""

import secrets

from fieldqa.engine.input.fields import Strict, Text, load
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access, people
from fieldqa.records.accounts.access import Actor
from fieldqa.records.errors import NotFound
from fieldqa.records.storage import history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import Row
from fieldqa.records.storage.store import Store, now


class TokenSchema(Strict):
    label = Text(say("What it is for"), required=True, longest=100)


def create(store: Store, actor: Actor, raw: object) -> tuple[Row, str]:
    """The token is returned once and stored only as a hash."""
    user_id = access.signed_in(actor)
    secret = f"fqa_{secrets.token_urlsafe(32)}"
    row = {"id": formats.new_id(), "user_id": user_id, "hash": people.fingerprint(secret), "at": now()}
    with store.writing():
        return history.add(store, actor, "tokens", row | load(TokenSchema(), raw), "Made an API token"), secret


def owner(store: Store, secret: str) -> Row | None:
    return store.one(
        """SELECT users.* FROM tokens JOIN users ON users.id = tokens.user_id
           WHERE hash = ? AND revoked_at IS NULL AND disabled_at IS NULL""",
        people.fingerprint(secret),
    )


def mine(store: Store, actor: Actor, paging: Paging = FIRST) -> Page:
    sql = "SELECT id, label, at FROM tokens WHERE user_id = ? AND revoked_at IS NULL ORDER BY at DESC, id"
    return page(store, paging, sql, access.signed_in(actor))


def revoke(store: Store, actor: Actor, token_id: str) -> None:
    with store.writing():
        token = store.one("SELECT * FROM tokens WHERE id = ? AND user_id = ?", token_id, access.signed_in(actor))
        if token is None:
            raise NotFound
        history.change(
            store, actor, "tokens", token_id, {"revoked_at": token["revoked_at"] or now()}, "Revoked an API token"
        )
