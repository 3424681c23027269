"""Who a request comes from, as far as its headers tell: an account, a QR code, or nobody."""

from flask import request
from flask_login import current_user

from fieldqa.engine.text import say
from fieldqa.records.accounts import tokens
from fieldqa.records.designs import zones
from fieldqa.records.errors import NotFound, SignedOut
from fieldqa.web.context import NOBODY, store

NO_TOKEN = "Send a valid token as `Authorization: Bearer TOKEN`."


def credential(scheme: str) -> str | None:
    given = request.authorization
    if given and given.type == scheme:
        return given.token
    return None


def code() -> str | None:
    """Return the QR code that the request carries, valid or not."""
    if request.blueprint == "api":
        return credential("zone")
    in_path: str | None = (request.view_args or {}).get("token")
    return in_path or request.args.get("code")


def account() -> str | None:
    """Return the id of whoever is signed in, or whose token this is."""
    if request.blueprint != "api":
        return str(current_user.row["id"]) if current_user.is_authenticated else None
    secret = credential("bearer")
    if secret and (user := tokens.owner(store(), secret)):
        return str(user["id"])
    return None


def require_known() -> str:
    """Return the account or the valid code. Without either, raise the refusal that the route would give."""
    if user_id := account():
        return user_id
    try:
        if given := code():
            zones.scan(store(), NOBODY, given)
            return given
    except NotFound:
        if request.blueprint != "api":
            raise
    raise SignedOut(NO_TOKEN if request.blueprint == "api" else say("Sign in to do this."))
