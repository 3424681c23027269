"""The administrator's list of people, and a project's members."""

from flask import Blueprint, flash, redirect, request, session, url_for
from flask.typing import ResponseReturnValue

from fieldqa.records.accounts import access, members, people
from fieldqa.records.storage.rows import Row
from fieldqa.web.context import actor, join_url, open_project, paging, store
from fieldqa.web.forms.form import Form

pages = Blueprint("people", __name__)

NEW_LINK = "new_link"
REPLACE_CODES = (
    "Removed. A QR code that they have seen still lets them in as an installer. "
    "For new QR codes, choose “Replace the code” on each zone's page and print its placard again."
)


def _redirect_to_link(user: Row, secret: str) -> ResponseReturnValue:
    """Show a new link after a redirect. Otherwise a reload would send the form again, and replace the link."""
    session[NEW_LINK] = {"path": request.path, "email": user["email"], "url": join_url(secret)}
    return redirect(request.full_path.removesuffix("?"))


def _take_link() -> tuple[Row, str] | None:
    """Return the person and the link that were just made on this page, and forget them."""
    link = session.get(NEW_LINK)
    if link is None or link["path"] != request.path or request.method != "GET":
        return None
    del session[NEW_LINK]
    return {"email": link["email"]}, link["url"]


@pages.route("/people", methods=["GET", "POST"])
def everyone() -> ResponseReturnValue:
    access.administrator(actor())
    form = Form(people.PersonSchema())
    user_id = request.form.get("user_id", "")
    with form.attempt():
        if form.action in ("disable", "enable"):
            people.set_access(store(), actor(), user_id, {"disabled": form.action == "disable"})
            return redirect(request.full_path)
        if form.action == "reset":
            user, secret = people.reset_password(store(), actor(), user_id)
            return _redirect_to_link(user, secret)
        if form.posted:
            user, secret = people.add(store(), actor(), form.data())
            return _redirect_to_link(user, secret)
    return form.render("people/everyone.html", link=_take_link(), people=people.everyone(store(), actor(), paging()))


@pages.route("/projects/<project_id>/people", methods=["GET", "POST"])
def of_project(project_id: str) -> ResponseReturnValue:
    open_project(project_id)
    form = Form(members.MemberSchema())
    with form.attempt():
        if form.action == "remove":
            return _remove(project_id, request.form.get("user_id", ""))
        if form.posted:
            return _invite(project_id, form.data())
    listed = members.of_project(store(), actor(), project_id, paging())
    return form.render("people/members.html", link=_take_link(), members=listed)


def _invite(project_id: str, values: Row) -> ResponseReturnValue:
    invitation = members.put(store(), actor(), project_id, values)
    if invitation.link_secret:
        return _redirect_to_link(invitation.user, invitation.link_secret)
    email = invitation.user["email"]
    if invitation.user["disabled_at"]:
        flash(f"{email} is now {invitation.role} here, but is disabled. An administrator must enable them.", "warn")
    else:
        flash(f"{email} has an account already, and is now {invitation.role} here.", "good")
    return redirect(request.path)


def _remove(project_id: str, user_id: str) -> ResponseReturnValue:
    members.remove(store(), actor(), project_id, user_id)
    if user_id == actor().user_id:
        return redirect(url_for("projects.index"))
    flash(REPLACE_CODES, "warn")
    return redirect(request.path)
