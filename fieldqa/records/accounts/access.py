"""Who is asking, and what their role lets them do."""

from dataclasses import dataclass, replace
from typing import Any, overload

from fieldqa.engine.input.fields import Invalid
from fieldqa.engine.text import say
from fieldqa.records.errors import Conflict, Forbidden, NotFound, SignedOut
from fieldqa.records.storage.rows import PROJECTS, Project, R, Row, Table, Zone
from fieldqa.records.storage.store import Store

ROLES = {"engineer": say("Engineer"), "inspector": say("Inspector"), "viewer": say("Viewer")}

# Each permission is the roles that have it. Holding a zone's QR code makes one an installer in that zone.
READ = frozenset(ROLES)
READ_CARD = READ | {"installer"}
WORK = frozenset({"installer", "inspector", "engineer"})
INSPECT = frozenset({"inspector"})
OVERSEE = frozenset({"inspector", "engineer"})
DESIGN = frozenset({"engineer"})


@dataclass(frozen=True)
class Actor:
    name: str
    user_id: str | None = None
    admin: bool = False
    scanned_zone_id: str | None = None
    # Set while importing someone else's record: their id, or empty for an installer.
    relays: str | None = None
    # Tells one installer's phone from another. None for a program.
    phone: str | None = None


# Joins the names of a record's maker and of whoever imported it.
IMPORTED_BY = " (imported by "
VOIDED = say("The engineer has voided this zone. Do not work to its card or its placard.")
OPERATOR = Actor("Command line", admin=True)


def signed_in(actor: Actor) -> str:
    if actor.user_id is None:
        raise SignedOut(say("Sign in to do this."))
    return actor.user_id


def named(actor: Actor, typed_name: str | None) -> Actor:
    """An installer has no account and signs with the name that they type."""
    if actor.user_id:
        return actor
    if not typed_name:
        raise Invalid({"name": say("Enter your name.")})
    return replace(actor, name=typed_name)


def administrator(actor: Actor) -> None:
    if not actor.admin:
        signed_in(actor)
        raise Forbidden(say("Only an administrator can do this."))


def role(store: Store, actor: Actor, project_id: str) -> str | None:
    if actor.user_id is None:
        return None
    held: str | None = store.value("SELECT role FROM members WHERE id = ?", f"{project_id}:{actor.user_id}")
    return held


def require(
    store: Store, actor: Actor, permission: frozenset[str], project_id: str | None, zone_id: str | None
) -> None:
    scanned = zone_id is not None and zone_id == actor.scanned_zone_id
    if scanned and "installer" in permission:
        return
    if actor.scanned_zone_id is None or scanned:
        signed_in(actor)
    held = role(store, actor, project_id) if project_id else None
    if held is None:
        raise NotFound
    if held not in permission:
        raise Forbidden(say("Your role in this project ({role}) does not allow this.", role=ROLES[held]))


def project(store: Store, actor: Actor, project_id: str, permission: frozenset[str] = READ) -> Project:
    require(store, actor, permission, project_id, None)
    return store.get(PROJECTS, project_id)


def zone(store: Store, actor: Actor, zone_id: str, permission: frozenset[str] = READ) -> Zone:
    row: Any = store.one("SELECT * FROM zones WHERE id = ?", zone_id) or {}
    require(store, actor, permission, row.get("project_id"), row.get("id"))
    found: Zone = row
    if "viewer" not in permission:
        require_in_use(found)
    return found


def require_in_use(zone: Zone) -> None:
    """Refuse a write to a voided zone."""
    if zone["voided_at"]:
        raise Conflict(VOIDED)


@overload
def record(store: Store, actor: Actor, kind: Table[R], record_id: str, permission: frozenset[str] = READ) -> R: ...  # type: ignore[overload-overlap]
@overload
def record(store: Store, actor: Actor, kind: str, record_id: str, permission: frozenset[str] = READ) -> Row: ...
def record(store: Store, actor: Actor, kind: str, record_id: str, permission: frozenset[str] = READ) -> Any:
    """Return a record of a zone or a project from the table `kind`, after checking access."""
    row = store.one(f"SELECT * FROM {kind} WHERE id = ?", record_id.lower()) or {}
    require(store, actor, permission, row.get("project_id"), row.get("zone_id"))
    return row
