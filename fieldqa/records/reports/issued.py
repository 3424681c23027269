"""Issued reports: numbered, signed, and kept byte for byte. `documents/issuing.py` makes their files."""

import hashlib
import json
import shutil
from pathlib import Path
from typing import cast

from fieldqa.engine.input import parse
from fieldqa.engine.input.fields import Choice, Invalid, Strict, Text, Typed, load, stated
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import INSPECT, OVERSEE, Actor
from fieldqa.records.errors import Conflict
from fieldqa.records.mail import notices
from fieldqa.records.release import exposure
from fieldqa.records.storage import files, history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import ISSUED, PROJECTS, Issue, Issued, Project, Row
from fieldqa.records.storage.store import Store

KINDS = {"daily": say("Daily inspection report"), "final": say("Final report")}
# An engineer may sign a final report, which may need their seal.
SIGNERS = {"daily": INSPECT, "final": OVERSEE}
AS_TYPED = ("weather", "hours", "narrative", "certification", "corrects", "reason")
LISTED = """SELECT *, (SELECT number FROM issued AS later WHERE later.corrects = issued.id) AS corrected_by
            FROM issued"""


class Hours(Text):
    json_type = ["number", "string"]  # noqa: RUF012

    def _read(self, typed: object) -> str | None:
        if isinstance(typed, bool) or not isinstance(typed, int | float):
            return super()._read(typed)
        return f"{float(parse.read(typed, parse.Measure('', 0, 100_000))):g}"


class IssueSchema(Strict):
    kind = Choice("Which report", KINDS, required=True)
    day = Typed(say("Day"), formats.day, hint="Today if left out, or the day of the report that this corrects.")
    weather = Text(say("Weather"))
    hours = Hours(say("Hours on site"))
    narrative = Text(say("Narrative"), lines=True)
    certification = Text(say("Your certification"))
    corrects = Typed(say("Correction"), formats.record_id, hint="The issued report that this one replaces.")
    reason = Text(say("Reason for the correction"), lines=True)
    paper = Choice(say("Paper"), ("letter", "a4"), hint="A4 in an SI project and Letter in a US one, if left out.")


def read(store: Store, actor: Actor, project_id: str, record_id: str, raw: object) -> Row:
    """The checked values, with the record's `id` and `request_hash`."""
    access.project(store, actor, project_id, OVERSEE)
    values = stated(load(IssueSchema(), raw))
    access.project(store, actor, project_id, SIGNERS[values["kind"]])
    said = json.dumps([project_id, actor.user_id, values], sort_keys=True)
    try:
        return values | {"id": formats.record_id(record_id), "request_hash": hashlib.sha256(said.encode()).hexdigest()}
    except parse.Unreadable as error:
        raise Invalid({"id": str(error)}) from None


def already(store: Store, values: Row) -> Issued | None:
    earlier: Issued | None = store.one(f"{LISTED} WHERE id = ?", values["id"])
    if earlier and earlier["request_hash"] != values["request_hash"]:
        raise Conflict(say("Another record with other content has this id. Nothing was changed."))
    return earlier


def _next_number(store: Store, project_id: str) -> int:
    return 1 + (store.value("SELECT max(number) FROM issued WHERE project_id = ?", project_id) or 0)


def _corrected(store: Store, project: Project, values: Row) -> Issued | None:
    if "corrects" not in values:
        return None
    sql = f"{LISTED} WHERE id = ? AND project_id = ? AND kind = ? AND corrected_by IS NULL"
    old: Issued | None = store.one(sql, values["corrects"], project["id"], values["kind"])
    if old is None:
        raise Invalid({"corrects": say("This project has no such report, or it has been corrected already.")})
    return old


def sign(store: Store, actor: Actor, project_id: str, values: Row) -> Issue:
    """With the next number. Nothing is stored until its file is kept."""
    project = store.get(PROJECTS, project_id)
    old, today = _corrected(store, project, values), exposure.local_day(project).isoformat()
    day = values.get("day") or (old["day"] if old and old["kind"] == "daily" else today)
    if day > today:
        raise Invalid({"day": say("That day has not come yet.")})
    issue = {key: values.get(key) for key in ("id", "request_hash", "kind", *AS_TYPED)} | history.authorship(actor)
    issue |= {"project_id": project_id, "day": day, "distribution": project["distribution"]}
    return cast(Issue, issue | {"number": _next_number(store, project_id)})


def keep(store: Store, actor: Actor, issue: Issue, pdf: Path) -> Issued:
    """The file is on disk before the row says so."""
    sha256 = files.digest([pdf])
    with files.replacing(files.issued_path(store.folder, sha256)) as unfinished:
        shutil.copyfile(pdf, unfinished)
    with store.writing():
        if issue["number"] != _next_number(store, issue["project_id"]):
            raise Conflict(say("Another report took this number in the meantime. Issue it again."))
        history.add(store, actor, ISSUED, {**issue, "sha256": sha256}, f"Issued report {issue['number']}")
        kept = get(store, actor, issue["id"])
        notices.issued_report(store, kept, KINDS[kept["kind"]])
        return kept


def get(store: Store, actor: Actor, record_id: str) -> Issued:
    found: Issued = store.all(f"{LISTED} WHERE id = ?", access.record(store, actor, ISSUED, record_id)["id"])[0]
    return found


def with_hash(store: Store, sha256: str) -> Row | None:
    return store.one(f"{LISTED} WHERE sha256 = ?", sha256)


def of_project(store: Store, actor: Actor, project_id: str, paging: Paging = FIRST) -> Page:
    """The newest first."""
    access.project(store, actor, project_id)
    return page(store, paging, f"{LISTED} WHERE project_id = ? ORDER BY number DESC", project_id)


def last_certification(store: Store, actor: Actor) -> str | None:
    sql = "SELECT certification FROM issued WHERE by_id = ? ORDER BY at DESC LIMIT 1"
    given: str | None = store.value(sql, actor.user_id)
    return given


def standing(store: Store, project_id: str, kind: str, day: str) -> Issued | None:
    """The latest report that a new one would repeat: that day's, or any final one."""
    sql = f"{LISTED} WHERE project_id = ? AND kind = ? AND (day = ? OR kind = 'final') ORDER BY number DESC"
    found: Issued | None = store.one(sql, project_id, kind, day)
    return found
