"""Roof plans, the zones' outlines on them, and pins. Positions are percentages of a plan's width and height."""

import hashlib
import re
import threading
from pathlib import Path
from typing import Any

from fieldqa.engine.input.fields import Invalid, Quantity, Strict, Text, Typed, load
from fieldqa.engine.input.parse import Measure, Unreadable
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import DESIGN, Actor
from fieldqa.records.designs import zones
from fieldqa.records.errors import NotFound, TooLarge
from fieldqa.records.pictures import images
from fieldqa.records.project.pins import PERCENT as PERCENT
from fieldqa.records.project.pins import Outline
from fieldqa.records.project.pins import PinSchema as PinSchema
from fieldqa.records.release.requirements import UNSETTLED
from fieldqa.records.storage import files, history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import PLANS, ZONES, Finding, Pin, Plan, Record, Zone
from fieldqa.records.storage.store import IN_USE, Store

MOST_BYTES = 100 * 1024 * 1024
TOO_LARGE = "A plan may be at most 100 MB."
LONG_SIDE = 3200
THUMBNAIL_SIDE = 600
MOST_OUTLINES = 20
OF_PROJECT = "SELECT * FROM plans WHERE project_id = ? AND voided_at IS NULL"
# PDFium is not thread-safe. Whoever uses it in this process holds this.
pdfium_lock = threading.Lock()


def _corners(typed: object) -> list[list[float]]:
    """Read one outline, given as `[[10, 10], [40, 10], [40, 30]]` or as `10,10 40,10 40,30`."""
    pairs = [pair.split(",") for pair in typed.split()] if isinstance(typed, str) else typed
    if (
        isinstance(pairs, list)
        and 3 <= len(pairs) <= 200
        and all(isinstance(pair, list) and len(pair) == 2 for pair in pairs)
    ):
        numbers = [str(number) for pair in pairs for number in pair]
        if all(re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?", number) and float(number) <= 100 for number in numbers):
            return [[float(x), float(y)] for x, y in pairs]
    raise Unreadable("Give 3 to 200 corners as x,y in percent of the plan, such as 10,10 40,10 40,30.")


def _outlines(typed: object) -> list[Outline]:
    """Read one outline or several. Several come as a list, or as text with `;` between them."""
    several = [typed]
    if isinstance(typed, str):
        several = [*filter(str.strip, typed.split(";"))] or several
    elif isinstance(typed, list) and typed and isinstance(typed[0], list) and list in map(type, typed[0]):
        several = typed
    if len(several) > MOST_OUTLINES:
        raise Unreadable(f"A zone may have at most {MOST_OUTLINES} outlines.")
    return [_corners(each) for each in several]


class Corners(Typed):
    json_type = ["array", "string"]  # noqa: RUF012

    def show(self, value: list[Any], system: str) -> str:
        if isinstance(value[0][0], list):
            return "; ".join(self.show(corners, system) for corners in value)
        return " ".join(f"{x:g},{y:g}" for x, y in value)


class NameSchema(Strict):
    name = Text("Name of the plan", required=True, longest=100)


class PageSchema(Strict):
    page = Quantity("Page of the PDF", Measure("", 1, 10_000, whole=True), hint="The first if left empty.")


class PlanSchema(NameSchema, PageSchema):
    pass


class OutlineSchema(Strict):
    plan_id = Typed("Plan", formats.record_id, required=True)
    outline = Corners(
        "Corners",
        _outlines,
        hint="Tap them on the plan, or type x,y in percent, with ; between outlines. One inside another is a hole. "
        "Empty removes them.",
    )


def upload_path(store: Store, plan: Record) -> Path:
    return store.folder / "plans" / str(plan["sha256"])


def image_path(store: Store, plan: Record) -> Path:
    """Return the path of the plan's page as it was drawn when the plan was added.

    An earlier release may have drawn the same page differently, for instance without its form fields. That file must
    stay, since an older plan holds its digest, so each later drawing has its own digest in its name.
    """
    name = f"{plan['sha256']}-{plan['page']}"
    sql = "SELECT preview_hash FROM plans WHERE sha256 = ? AND page = ? ORDER BY rowid LIMIT 1"
    first_drawing = store.value(sql, plan["sha256"], plan["page"])
    drawing = plan.get("preview_hash", first_drawing)
    if first_drawing not in (None, drawing):
        name += f"_{drawing}"
    return store.folder / "plans" / f"{name}.jpg"


def add(store: Store, actor: Actor, project_id: str, raw: object, content: bytes) -> tuple[Plan, bool]:
    """Add a plan, keeping the upload as it came. Return the plan, and whether it is new."""
    access.project(store, actor, project_id, DESIGN)
    values = load(PlanSchema(), raw)
    if len(content) > MOST_BYTES:
        raise TooLarge(TOO_LARGE)
    if not content:
        raise Invalid({"file": "Choose a PDF or an image."})
    plan = {
        "project_id": project_id,
        "name": values["name"],
        "sha256": hashlib.sha256(content).hexdigest(),
        "page": values.get("page") or 1,
    }
    picture = images.read_plan(content, plan["page"], {"plan": LONG_SIDE})
    files.write(upload_path(store, plan), content)
    image = picture.previews["plan"]
    plan["preview_hash"] = hashlib.sha256(image).hexdigest()
    files.write(image_path(store, plan), image)
    drawn = {"width": picture.width, "height": picture.height, "pages": picture.pages}
    with store.writing():
        same = store.one(f"{OF_PROJECT} AND name = ? AND sha256 = ? AND page = ? AND preview_hash = ?", *plan.values())
        if same:
            return same, False
        row = {"id": formats.new_id(), **plan, **history.authorship(actor), **drawn}
        history.add(store, actor, PLANS, row, "Added a plan")
        return store.get(PLANS, row["id"]), True


def rename(store: Store, actor: Actor, plan_id: str, raw: object) -> Plan:
    with store.writing():
        plan = access.record(store, actor, PLANS, plan_id, DESIGN)
        return history.change(store, actor, PLANS, plan["id"], load(NameSchema(), raw), "Renamed a plan")


def page_asked(raw: object) -> int:
    return int(load(PageSchema(), raw).get("page") or 1)


def thumbnail(store: Store, plan: Plan, number: int) -> bytes:
    """Return a small JPEG of one page of the plan's PDF."""
    if not 1 <= number <= (plan["pages"] or 0):
        raise NotFound
    content = upload_path(store, plan).read_bytes()
    picture = images.read_plan(content, number, {"thumb": THUMBNAIL_SIDE})
    return picture.previews["thumb"]


def is_marked(store: Store, plan: Plan) -> bool:
    """Return whether an outline or a finding's pin is on the plan."""
    sql = "SELECT 1 FROM findings WHERE project_id = ? AND json_extract(pin, '$.plan_id') = ?"
    return bool(zones_on(store, plan) or store.value(sql, plan["project_id"], plan["id"]))


def _in_project(store: Store, zone: Zone, plan_id: str, field: str) -> None:
    if not store.value("SELECT 1 FROM plans WHERE id = ? AND project_id = ?", plan_id, zone["project_id"]):
        raise Invalid({field: say("This project has no such plan.")})


def outline(store: Store, actor: Actor, zone_id: str, raw: object) -> Zone:
    with store.writing():
        zone = access.zone(store, actor, zone_id, DESIGN)
        values = load(OutlineSchema(), raw)
        _in_project(store, zone, values["plan_id"], "plan_id")
        if store.get(PLANS, values["plan_id"])["voided_at"]:
            raise Invalid({"plan_id": "This plan has been voided."})
        first, *others = values.get("outline") or [None]
        drawn = {"plan_id": first and values["plan_id"], "outline": first, "more_outlines": others or None}
        return history.change(store, actor, ZONES, zone_id, drawn, say("Changed the outline on the plan"))


def checked_pin(store: Store, zone: Zone, pin: Pin | None) -> Pin | None:
    if pin:
        _in_project(store, zone, pin["plan_id"], "pin.plan_id")
    return pin


def of_project(store: Store, actor: Actor, project_id: str, paging: Paging = FIRST) -> Page:
    access.project(store, actor, project_id)
    return page(store, paging, f"{OF_PROJECT} ORDER BY at DESC, id", project_id)


def for_zone(store: Store, zone: Zone) -> Plan | None:
    """Return the plan that has the zone's outline, or else the project's latest."""
    return store.one(
        f"{OF_PROJECT} ORDER BY id IS ? DESC, at DESC LIMIT 1",
        zone["project_id"],
        zone["plan_id"],
    )


def in_use(store: Store, project_id: str) -> Plan | None:
    """Return the project's latest plan that has an outline, or else its latest plan."""
    sql = f"""{OF_PROJECT}
             ORDER BY EXISTS (SELECT 1 FROM zones WHERE plan_id = plans.id) DESC, at DESC LIMIT 1"""
    return store.one(sql, project_id)


def zones_on(store: Store, plan: Plan) -> list[Zone]:
    sql = f"SELECT *, {zones.OVERRIDE} FROM zones WHERE plan_id = ? AND voided_at IS NULL ORDER BY sort_name"
    return store.all(sql, plan["id"])


def open_pins(store: Store, plan: Plan) -> list[Finding]:
    sql = f"SELECT * FROM findings WHERE project_id = ? AND {UNSETTLED} AND pin NOT NULL AND {IN_USE}"
    return [finding for finding in store.each(sql, plan["project_id"]) if finding["pin"]["plan_id"] == plan["id"]]


def for_the_crew(store: Store, actor: Actor, plan_id: str) -> Plan:
    """A QR code shows a plan only while one of its zone's findings is pinned there."""
    sql = f"SELECT 1 FROM findings WHERE zone_id = ? AND {UNSETTLED} AND json_extract(pin, '$.plan_id') = ?"
    if store.value(sql, actor.scanned_zone_id, plan_id):
        return store.get(PLANS, plan_id)
    return access.record(store, actor, PLANS, plan_id)
