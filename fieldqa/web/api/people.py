"""Accounts and API tokens."""

from fieldqa.records.accounts import access, people, tokens
from fieldqa.web.api.answers.general import Ended
from fieldqa.web.api.answers.people import NewToken, Person, PersonWithLink, Token
from fieldqa.web.api.routing import Reply, body, listing, route
from fieldqa.web.context import actor, join_url, paging, store


@route("GET", "/me", answer=Person)
def get_me() -> Reply:
    """Whose token this is."""
    return store().get("users", access.signed_in(actor()))


@route("POST", "/me/password", people.PasswordSchema, answer=Person)
def change_password() -> Reply:
    """Change your password, which signs out your browsers."""
    return people.change_password(store(), actor(), body())


@route("GET", "/me/tokens", answer=Token, paged=True)
def list_tokens() -> Reply:
    """Your API tokens."""
    return listing(tokens.mine(store(), actor(), paging()))


@route("POST", "/me/tokens", tokens.TokenSchema, answer=NewToken, creates=True)
def create_token() -> Reply:
    """Make an API token. It is shown this once."""
    token, secret = tokens.create(store(), actor(), body())
    return {**token, "token": secret}, 201


@route("DELETE", "/me/tokens/<token_id>", answer=Ended)
def revoke_token(token_id: str) -> Reply:
    """Revoke one of your API tokens."""
    tokens.revoke(store(), actor(), token_id)
    return {"id": token_id, "revoked": True}


@route("GET", "/people", answer=Person, paged=True)
def list_people() -> Reply:
    """Everyone with an account. Administrators only."""
    return listing(people.everyone(store(), actor(), paging()))


@route("POST", "/people", people.PersonSchema, answer=PersonWithLink, creates=True)
def add_person() -> Reply:
    """Add a person, and get their one-time `link`. Administrators only."""
    user, secret = people.add(store(), actor(), body())
    return {**user, "link": join_url(secret)}, 201


@route("PATCH", "/people/<user_id>", people.AccessSchema, answer=Person)
def set_access(user_id: str) -> Reply:
    """Disable a person, or enable them again. Administrators only."""
    return people.set_access(store(), actor(), user_id, body())


@route("POST", "/people/<user_id>/reset", answer=PersonWithLink)
def reset_password(user_id: str) -> Reply:
    """End a person's password, sessions and tokens, and get a new one-time `link` for them. Administrators only."""
    user, secret = people.reset_password(store(), actor(), user_id)
    return {**user, "link": join_url(secret)}
