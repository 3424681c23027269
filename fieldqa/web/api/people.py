"""Accounts and API tokens."""

from flask.typing import ResponseReturnValue

from fieldqa.records.accounts import access, people, tokens
from fieldqa.web.api import views
from fieldqa.web.api.routing import body, listing, route
from fieldqa.web.context import actor, join_url, paging, store


@route("GET", "/me")
def get_me() -> ResponseReturnValue:
    """Whose token this is."""
    return views.person(store().get("users", access.signed_in(actor())))


@route("POST", "/me/password", people.PasswordSchema)
def change_password() -> ResponseReturnValue:
    """Change your password, which signs out your browsers."""
    return views.person(people.change_password(store(), actor(), body()))


@route("GET", "/me/tokens", paged=True)
def list_tokens() -> ResponseReturnValue:
    """Your API tokens."""
    return listing(tokens.mine(store(), actor(), paging()), dict)


@route("POST", "/me/tokens", tokens.TokenSchema, creates=True)
def create_token() -> ResponseReturnValue:
    """Make an API token. It is shown this once."""
    token, secret = tokens.create(store(), actor(), body())
    return views.pick(token, "id", "label", "at") | {"token": secret}, 201


@route("DELETE", "/me/tokens/<token_id>")
def revoke_token(token_id: str) -> ResponseReturnValue:
    """Revoke one of your API tokens."""
    tokens.revoke(store(), actor(), token_id)
    return {"id": token_id, "revoked": True}


@route("GET", "/people", paged=True)
def list_people() -> ResponseReturnValue:
    """Everyone with an account. Administrators only."""
    return listing(people.everyone(store(), actor(), paging()), views.person)


@route("POST", "/people", people.PersonSchema, creates=True)
def add_person() -> ResponseReturnValue:
    """Add a person, and get their one-time `link`. Administrators only."""
    user, secret = people.add(store(), actor(), body())
    return views.person(user) | {"link": join_url(secret)}, 201


@route("PATCH", "/people/<user_id>", people.AccessSchema)
def set_access(user_id: str) -> ResponseReturnValue:
    """Disable a person, or enable them again. Administrators only."""
    return views.person(people.set_access(store(), actor(), user_id, body()))


@route("POST", "/people/<user_id>/reset")
def reset_password(user_id: str) -> ResponseReturnValue:
    """End a person's password, sessions and tokens, and get a new one-time `link` for them. Administrators only."""
    user, secret = people.reset_password(store(), actor(), user_id)
    return views.person(user) | {"link": join_url(secret)}
