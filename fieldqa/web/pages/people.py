"""The administrator's list of people, and a project's members."""

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.records.accounts import access, members, people
from fieldqa.web.context import actor, join_url, open_project, paging, store
from fieldqa.web.forms.form import Form

pages = Blueprint("people", __name__)


@pages.route("/people", methods=["GET", "POST"])
def everyone() -> ResponseReturnValue:
    access.administrator(actor())
    form, link = Form(people.PersonSchema()), None
    user_id = request.form.get("user_id", "")
    with form.attempt():
        if form.action in ("disable", "enable"):
            people.set_access(store(), actor(), user_id, {"disabled": form.action == "disable"})
            return redirect(request.full_path)
        if form.posted:
            if form.action == "reset":
                user, secret = people.reset_password(store(), actor(), user_id)
            else:
                user, secret = people.add(store(), actor(), form.data())
            link, form.texts = (user, join_url(secret)), {}
    return form.render("people/everyone.html", link=link, people=people.everyone(store(), actor(), paging()))


@pages.route("/projects/<project_id>/people", methods=["GET", "POST"])
def of_project(project_id: str) -> ResponseReturnValue:
    open_project(project_id)
    form, link = Form(members.MemberSchema()), None
    with form.attempt():
        if form.action == "remove":
            members.remove(store(), actor(), project_id, request.form.get("user_id", ""))
            return redirect(url_for("projects.index") if request.form["user_id"] == actor().user_id else request.path)
        if form.posted:
            invitation = members.put(store(), actor(), project_id, form.data())
            if invitation.link_secret is None:
                flash(f"{invitation.user['email']} has an account already, and is now {invitation.role} here.", "good")
                return redirect(request.path)
            link, form.texts = (invitation.user, join_url(invitation.link_secret)), {}
    return form.render(
        "people/members.html", link=link, members=members.of_project(store(), actor(), project_id, paging())
    )
