"""Projects and their members."""

from fieldqa.records.accounts import access, members
from fieldqa.records.project import projects, rules
from fieldqa.web.api.answers.general import Ended
from fieldqa.web.api.answers.people import Invitation, Member
from fieldqa.web.api.answers.projects import MyProject, Project, Rules
from fieldqa.web.api.routing import Reply, body, content, listing, made, route
from fieldqa.web.context import actor, join_url, paging, store


@route("GET", "/projects", answer=MyProject, paged=True)
def list_projects() -> Reply:
    """Your projects."""
    return listing(projects.mine(store(), actor(), paging()))


@route("POST", "/projects", projects.NewProjectSchema, answer=Project, creates=True)
def create_project() -> Reply:
    """Create a project, with you as its engineer."""
    project, created = projects.create(store(), actor(), body())
    return made(project, created)


@route("GET", "/projects/<project_id>", answer=Project)
def get_project(project_id: str) -> Reply:
    """A project."""
    return access.project(store(), actor(), project_id)


@route("PATCH", "/projects/<project_id>", projects.ProjectSchema, answer=Project)
def update_project(project_id: str) -> Reply:
    """Change a project's settings. Engineers; inspectors may change agency, contractor, code and distribution."""
    return projects.update(store(), actor(), project_id, body())


@route("PUT", "/projects/<project_id>/logo", takes="application/octet-stream", answer=Project)
def put_logo(project_id: str) -> Reply:
    """Set the agency's logo for the reports. An empty body removes it. Inspectors and engineers."""
    return projects.set_logo(store(), actor(), project_id, content())


@route("GET", "/projects/<project_id>/rules", answer=Rules)
def get_rules(project_id: str) -> Reply:
    """The project's rules, with defaults filled in."""
    return rules.of(access.project(store(), actor(), project_id)).values


@route("PATCH", "/projects/<project_id>/rules", rules.RulesSchema, answer=Rules)
def update_rules(project_id: str) -> Reply:
    """Change the rules that are sent. Null returns one to its default. Engineers only."""
    return projects.update_rules(store(), actor(), project_id, body()).values


@route("GET", "/projects/<project_id>/members", answer=Member, paged=True)
def list_members(project_id: str) -> Reply:
    """A project's people."""
    return listing(members.of_project(store(), actor(), project_id, paging()))


@route("PUT", "/projects/<project_id>/members", members.MemberSchema, answer=Invitation, creates=True)
def put_member(project_id: str) -> Reply:
    """Give someone a role. Someone new gets a one-time `link`, unless they are `disabled`. Engineers only."""
    invitation = members.put(store(), actor(), project_id, body())
    link = invitation.link_secret and join_url(invitation.link_secret)
    return made({**invitation.user, "role": invitation.role, "link": link}, invitation.added)


@route("DELETE", "/projects/<project_id>/members/<user_id>", answer=Ended)
def remove_member(project_id: str, user_id: str) -> Reply:
    """End someone's role. Their records stay. Replace the QR codes that they have seen. Engineers only."""
    members.remove(store(), actor(), project_id, user_id)
    return {"id": user_id, "role": None}
