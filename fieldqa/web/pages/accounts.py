"""First run, joining, signing in and out, and one's own account."""

import secrets

from flask import Blueprint, current_app, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine.text import say
from fieldqa.records.accounts import access, people, tokens
from fieldqa.records.errors import NotFound
from fieldqa.records.storage.rows import Row
from fieldqa.web.context import actor, local_path, paging, store
from fieldqa.web.forms.form import Form
from fieldqa.web.guards.security import end_session, sign_ins, start_session, wrong_passwords

pages = Blueprint("accounts", __name__)


def _enter(user: Row) -> ResponseReturnValue:
    start_session(user)
    return redirect(local_path(request.args.get("next")))


@pages.route("/setup/<secret>", methods=["GET", "POST"])
@sign_ins
def setup(secret: str) -> ResponseReturnValue:
    expected = current_app.config.get("SETUP_SECRET")
    if not (
        expected
        and secrets.compare_digest(people.fingerprint(secret), people.fingerprint(expected))
        and people.needs_setup(store())
    ):
        raise NotFound("This set-up link is used or out of date. The server prints a new one when it starts.")
    form = Form(people.SetupSchema())
    if form.posted:
        with form.attempt():
            return _enter(people.set_up(store(), form.data()))
    return form.render("accounts/setup.html")


@pages.route("/join/<secret>", methods=["GET", "POST"])
@sign_ins
def join(secret: str) -> ResponseReturnValue:
    user = people.by_link(store(), secret)
    form = Form(people.JoinSchema(), {"name": None if user["name"] == user["email"] else user["name"]})
    if form.posted:
        with form.attempt():
            return _enter(people.join(store(), secret, form.data()))
    return form.render("accounts/join.html", user=user)


@pages.route("/sign-in", methods=["GET", "POST"])
@sign_ins
@wrong_passwords
def sign_in() -> ResponseReturnValue:
    form = Form(people.SignInSchema())
    if form.posted:
        with form.attempt():
            return _enter(people.sign_in(store(), form.data()))
    return form.render("accounts/sign_in.html", needs_setup=people.needs_setup(store()))


@pages.get("/demo/<secret>")
def demo(secret: str) -> ResponseReturnValue:
    """Sign in through one of the links that `fieldqa demo` prints. No other server has any."""
    user_id = current_app.config.get("DEMO_LINKS", {}).get(people.fingerprint(secret))
    if user_id is None:
        raise NotFound
    return _enter(store().get("users", user_id))


@pages.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    end_session()
    return redirect(url_for("accounts.sign_in"))


@pages.route("/account", methods=["GET", "POST"])
def account() -> ResponseReturnValue:
    user = store().get("users", access.signed_in(actor()))
    form = Form(people.PasswordSchema())
    token_form = Form(tokens.TokenSchema())
    secret = None
    if form.action == "password":
        with form.attempt():
            start_session(people.change_password(store(), actor(), form.data()))
            flash(say("Your password is changed, and your other devices are signed out."), "good")
            return redirect(request.path)
    elif form.action == "token":
        with token_form.attempt():
            _, secret = tokens.create(store(), actor(), token_form.data())
        form.status = token_form.status
    elif form.action == "revoke":
        tokens.revoke(store(), actor(), request.form.get("token_id", ""))
        return redirect(request.path)
    return form.render(
        "accounts/account.html",
        user=user,
        token_form=token_form,
        secret=secret,
        tokens=tokens.mine(store(), actor(), paging()),
    )
