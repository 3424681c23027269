"""Projects and their members."""

from flask.typing import ResponseReturnValue

from fieldqa.records.accounts import access, members
from fieldqa.records.project import projects, rules
from fieldqa.web.api import views
from fieldqa.web.api.routing import body, listing, made, route
from fieldqa.web.context import actor, join_url, paging, store


@route("GET", "/projects", paged=True)
def list_projects() -> ResponseReturnValue:
    """Your projects."""
    return listing(projects.mine(store(), actor(), paging()), lambda row: views.project(row) | {"role": row["role"]})


@route("POST", "/projects", projects.NewProjectSchema, creates=True)
def create_project() -> ResponseReturnValue:
    """Create a project, with you as its engineer."""
    project, created = projects.create(store(), actor(), body())
    return made(views.project(project), created)


@route("GET", "/projects/<project_id>")
def get_project(project_id: str) -> ResponseReturnValue:
    """A project."""
    return views.project(access.project(store(), actor(), project_id))


@route("PATCH", "/projects/<project_id>", projects.ProjectSchema)
def update_project(project_id: str) -> ResponseReturnValue:
    """Change a project's settings. Engineers only."""
    return views.project(projects.update(store(), actor(), project_id, body()))


@route("GET", "/projects/<project_id>/rules")
def get_rules(project_id: str) -> ResponseReturnValue:
    """The project's rules, with defaults filled in."""
    return rules.of(access.project(store(), actor(), project_id)).values


@route("PATCH", "/projects/<project_id>/rules", rules.RulesSchema)
def update_rules(project_id: str) -> ResponseReturnValue:
    """Change the rules that are sent. Null returns one to its default. Engineers only."""
    return projects.update_rules(store(), actor(), project_id, body()).values


@route("GET", "/projects/<project_id>/members", paged=True)
def list_members(project_id: str) -> ResponseReturnValue:
    """A project's people."""
    return listing(members.of_project(store(), actor(), project_id, paging()), views.member)


@route("PUT", "/projects/<project_id>/members", members.MemberSchema, creates=True)
def put_member(project_id: str) -> ResponseReturnValue:
    """Give someone a role. Someone new gets a one-time `link`. Engineers only."""
    invitation = members.put(store(), actor(), project_id, body())
    link = invitation.link_secret and join_url(invitation.link_secret)
    return made(
        views.pick(invitation.user, "id", "name", "email") | {"role": invitation.role, "link": link}, invitation.added
    )


@route("DELETE", "/projects/<project_id>/members/<user_id>")
def remove_member(project_id: str, user_id: str) -> ResponseReturnValue:
    """End someone's role. Their records stay. Engineers only."""
    members.remove(store(), actor(), project_id, user_id)
    return {"id": user_id, "role": None}
