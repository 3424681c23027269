"""Projects and their settings."""

import hashlib
from pathlib import Path

from fieldqa.engine.catalogue import tables
from fieldqa.engine.input.fields import Choice, Invalid, Strict, Text, Typed, load, stated
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import DESIGN, OVERSEE, Actor
from fieldqa.records.errors import Conflict
from fieldqa.records.pictures import images
from fieldqa.records.project import rules
from fieldqa.records.release import status
from fieldqa.records.storage import files, history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import PROJECTS, Project
from fieldqa.records.storage.store import Store, now

LOGO_SIDE = 600


class Addresses(Typed):
    json_type = ["array", "string"]  # noqa: RUF012


class ReportDetailsSchema(Strict):
    """What the reports say of the project. Its inspectors may change these too."""

    agency = Text(say("Inspection agency"), hint=say("Its name, with its address if you like."))
    contractor = Text(say("Contractor"))
    code_edition = Choice(say("Building code"), {year: f"{year} IBC" for year in tables.column("codes", "edition")})
    distribution = Addresses(say("Send issued reports to"), formats.emails, hint=say("E-mail addresses, with commas."))


class ProjectSchema(ReportDetailsSchema):
    name = Text(say("Project name"), required=True)
    site = Text(say("Site address"))
    permit = Text(say("Permit number"))
    time_zone = Typed(say("Time zone"), formats.time_zone, hint=say("Such as America/Chicago. UTC if left empty."))
    units = Choice(say("Units"), {"US": "US: in, ft, plf, psf", "SI": "SI: mm, m, kN/m, kPa"})


class NewProjectSchema(ProjectSchema):
    id = Typed("Id", formats.record_id, hint="Choose one to make a resend harmless.")


DEFAULTS = {"site": None, "permit": None, "time_zone": "UTC", "units": "US"}


def create(store: Store, actor: Actor, raw: object, *, sample: bool = False) -> tuple[Project, bool]:
    """The project, and whether this call made it. Its maker is its first engineer."""
    user_id = access.signed_in(actor)
    values = {"id": formats.new_id(), **DEFAULTS, **stated(load(NewProjectSchema(), raw))}
    with store.writing():
        if existing := store.one("SELECT * FROM projects WHERE id = ?", values["id"]):
            if access.role(store, actor, existing["id"]) and values.items() <= existing.items():
                return existing, False
            raise Conflict("This id belongs to another project.")
        project = history.add(
            store, actor, PROJECTS, values | {"sample": sample, "rules": {}, "at": now()}, "Created the project"
        )
        member = {
            "id": f"{project['id']}:{user_id}",
            "project_id": project["id"],
            "user_id": user_id,
            "role": "engineer",
        }
        history.add(store, actor, "members", member, None)
        return store.get(PROJECTS, project["id"]), True


def update(store: Store, actor: Actor, project_id: str, raw: object) -> Project:
    """Change the settings that are sent. One sent as null returns to its default."""
    with store.writing():
        for_reports = isinstance(raw, dict) and raw and raw.keys() <= ReportDetailsSchema().fields.keys()
        access.project(store, actor, project_id, OVERSEE if for_reports else DESIGN)
        values = {key: value or DEFAULTS.get(key) for key, value in load(ProjectSchema(partial=True), raw).items()}
        return history.change(store, actor, PROJECTS, project_id, values, "Changed the project's settings")


def logo_path(store: Store, sha256: str) -> Path:
    return store.folder / "logos" / sha256


def set_logo(store: Store, actor: Actor, project_id: str, content: bytes) -> Project:
    """The agency's. No content removes it."""
    access.project(store, actor, project_id, OVERSEE)
    sha256 = None
    if content:
        drawn = images.read(content, {"logo": LOGO_SIDE}, field="logo").previews.get("logo")
        if drawn is None:
            raise Invalid({"logo": say("This image is too large for a logo.")})
        sha256 = hashlib.sha256(drawn).hexdigest()
        files.write(logo_path(store, sha256), drawn)
    with store.writing():
        return history.change(store, actor, PROJECTS, project_id, {"logo": sha256}, "Changed the agency's logo")


def update_rules(store: Store, actor: Actor, project_id: str, raw: object) -> rules.Rules:
    """Change the rules that are sent. One sent as null returns to its default."""
    with store.writing():
        project = access.project(store, actor, project_id, DESIGN)
        changed = {"rules": stated(project["rules"] | load(rules.RulesSchema(), raw))}
        project = history.change(store, actor, PROJECTS, project_id, changed, "Changed the project's rules")
        for zone in store.all("SELECT id FROM zones WHERE project_id = ?", project_id):
            status.refresh(store, actor, zone["id"])
        return rules.of(project)


def mine(store: Store, actor: Actor, paging: Paging = FIRST) -> Page:
    return page(
        store,
        paging,
        """SELECT projects.*, role FROM members JOIN projects ON projects.id = members.project_id
           WHERE user_id = ? AND role IS NOT NULL ORDER BY projects.at DESC, projects.id""",
        access.signed_in(actor),
    )
