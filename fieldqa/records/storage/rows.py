"""What a row of each table holds. At run time a row is a plain dictionary, and a status a plain string."""

from collections.abc import Mapping
from typing import Any, Generic, Literal, NotRequired, TypedDict, TypeVar

from fieldqa.engine.install.standoff import Pin as Pin
from fieldqa.engine.install.standoff import Reading, Verdict
from fieldqa.engine.result import Status

# Values on their way in, the answer to a query of one's own, or JSON of no fixed shape.
Row = dict[str, Any]
# Any of the rows below, to be read only.
Record = Mapping[str, Any]
R = TypeVar("R")

ZoneStatus = Literal["draft", "approved", "in_progress", "findings", "ready", "on_hold", "released", "covered", "void"]
SubstitutionStatus = Literal["pending", "approved", "rejected", "withdrawn"]
FindingStatus = Literal["open", "repair_reported", "closed", "accepted"]
FindingKind = Literal["reading", "check", "problem", "difference"]
EventKind = Literal[
    "repair",
    "repair_outdated",
    "recheck_passed",
    "recheck_failed",
    "recheck_outdated",
    "recheck_retracted",
    "found_again",
    "accepted",
    "allowance",
    "corrected",
]


class Table(str, Generic[R]):
    """A table's name, which tells the type checker what its rows hold."""


class Project(TypedDict):
    id: str
    name: str
    site: str | None
    permit: str | None
    time_zone: str
    units: Literal["US", "SI"]
    sample: bool
    rules: Row
    agency: str | None
    # The SHA-256 of its image.
    logo: str | None
    contractor: str | None
    code_edition: str | None
    # E-mail addresses, parted by commas.
    distribution: str | None
    at: str


class Voidable(TypedDict):
    voided_at: str | None
    voided_by: str | None
    void_reason: str | None


class Zone(Voidable):
    id: str
    project_id: str
    name: str
    sort_name: str
    kind: Literal["deck", "beam"]
    area_ft2: float | None
    drawing_ref: str | None
    qr_token: str
    revision: int | None
    draft_id: str | None
    status: ZoneStatus
    status_at: str | None
    at: str
    plan_id: str | None
    outline: list[list[float]] | None
    more_outlines: list[list[list[float]]] | None
    release_id: str | None
    fastened_on: str | None
    covered_on: str | None
    cover_by: str | None
    # Since when too many failures have sent it to the engineer.
    referred_at: str | None
    # In lists: whether its revision is an override.
    override: NotRequired[bool]


class Signed(TypedDict):
    id: str
    project_id: str
    by_id: str | None
    by_name: str
    at: str


class InZone(Signed):
    zone_id: str


class StoredResult(TypedDict):
    status: Status
    basis: str | None
    stiffness_kip_in: float | None
    uplift_capacity_psf: float | None
    cases: list[Row]
    checks: list[Row]
    figures: dict[str, float]
    perimeter_pattern: str | None
    reasons: list[str]
    warnings: list[str]
    assumptions: list[str]
    utilization: float | None
    tables_version: str


class Calculation(TypedDict):
    design: Row
    result: StoredResult
    # The working is long, and is read only for a calculation sheet.
    steps: NotRequired[list[Row]]


class Draft(InZone):
    based_on: int | None
    design: Row


class Revision(InZone, Calculation):
    number: int
    substitution_id: str | None
    override: bool
    comment: str | None
    acknowledged: list[str]


class Plan(Signed, Voidable):
    name: str
    sha256: str
    page: int
    # Of its PDF. None for an image, and in rows of the first format.
    pages: int | None
    width: int
    height: int
    preview_hash: str


class FieldRecord(InZone):
    revision: int
    stale: bool
    request_hash: str
    device_at: str | None
    skew_s: int | None
    made_at: str


class Answer(TypedDict):
    text: str
    answer: Literal["yes", "no", "na"]


class Inspection(FieldRecord):
    location: str
    pin: Pin | None
    note: str | None
    readings: list[Reading]
    taken: int
    counted: int
    failed: int
    found: Row | None
    confirms: bool
    # By fastener, the counts that sampling adds up. None in rows of the first format.
    tally: dict[str, dict[str, int]] | None
    speaks_of_sample: bool | None
    as_built: Calculation | None
    checklist: dict[str, Answer] | None
    problem: str | None
    told: str | None
    recheck: str | None
    corrects: str | None
    reason: str | None
    corrected_by: str | None


class TestFastening(FieldRecord, Voidable):
    fastener: str
    tool: str
    flange_in: float
    steel: str
    color: str
    power: int
    reading: Reading
    verdict: Verdict
    next_color: str | None
    next_power: int | None


class Repair(FieldRecord):
    finding_id: str
    # Further findings that it repairs.
    also: list[str] | None
    note: str


class Question(FieldRecord):
    text: str
    email: str | None
    answer: str | None
    answered_by: str | None
    answered_at: str | None
    # The nail and thickness of the Stop that it asks about, if any.
    fastener: str | None
    flange_in: float | None


class Substitution(FieldRecord, Calculation):
    status: SubstitutionStatus
    reason: str
    changes: Row
    email: str | None
    place: str | None
    # The key of the phone that sent it. None if it came from a program, or was stored by an earlier release.
    phone: str | None


class Decision(InZone):
    outcome: SubstitutionStatus
    revision: int
    new_revision: int | None
    override: bool
    comment: str | None
    acknowledged: list[str]
    design: Row | None
    result: StoredResult | None
    steps: list[Row] | None
    # Only if it was approved for one place alone: the difference from that revision.
    changes: Row | None


class Fault(TypedDict):
    """What an inspection found wrong. `subject` tells one from another of its kind, across versions and re-checks."""

    kind: FindingKind
    subject: str
    description: str
    advice: str
    place: str
    reading: Reading | None
    changes: Row | None
    design: Row | None


class Finding(InZone, Fault):
    number: int
    inspection_id: str
    revision: int
    drawing_ref: str | None
    told: str | None
    pin: Pin | None
    status: FindingStatus
    override: bool
    # In lists.
    zone_name: NotRequired[str]
    # On a card: one of its inspection's.
    photo: NotRequired["Photo | None"]
    # Set where the row says what a failed re-check found: that re-check's id.
    failed_recheck_id: NotRequired[str]


class FindingEvent(InZone):
    finding_id: str
    kind: EventKind
    note: str | None
    record_id: str | None
    override: bool
    acknowledged: list[str] | None
    revision: int | None
    as_built: Calculation | None


class Photo(TypedDict):
    id: str
    project_id: str
    zone_id: str | None
    kind: str
    record_id: str
    sha256: str
    by_id: str | None
    media_type: str | None
    bytes: int | None
    width: int | None
    height: int | None
    preview_hash: str | None
    arrived_at: str | None
    lost_reason: str | None


class Release(InZone):
    revision: int
    statement: str
    comment: str | None
    counted: int
    required: int
    withdrawn_at: str | None
    withdrawn_by: str | None
    withdrawn_reason: str | None
    # As they were signed. None for a release that was given under earlier rules.
    samples: list[Row] | None


class Waiver(InZone):
    revision: int
    # A fastener, or the cover-by date that was missed.
    subject: str
    failed: int | None
    read: int | None
    tolerable_share: float | None
    override: bool
    comment: str


class Issue(Signed):
    """A report as it is signed, before its file is made."""

    request_hash: str
    number: int
    kind: Literal["daily", "final"]
    day: str
    weather: str | None
    hours: str | None
    narrative: str | None
    certification: str | None
    corrects: str | None
    reason: str | None
    distribution: str | None


class Issued(Issue):
    sha256: str


PROJECTS = Table[Project]("projects")
ZONES = Table[Zone]("zones")
DRAFTS = Table[Draft]("drafts")
REVISIONS = Table[Revision]("revisions")
PLANS = Table[Plan]("plans")
INSPECTIONS = Table[Inspection]("inspections")
TEST_FASTENINGS = Table[TestFastening]("test_fastenings")
REPAIRS = Table[Repair]("repairs")
QUESTIONS = Table[Question]("questions")
SUBSTITUTIONS = Table[Substitution]("substitutions")
DECISIONS = Table[Decision]("decisions")
FINDINGS = Table[Finding]("findings")
FINDING_EVENTS = Table[FindingEvent]("finding_events")
PHOTOS = Table[Photo]("photos")
RELEASES = Table[Release]("releases")
WAIVERS = Table[Waiver]("waivers")
ISSUED = Table[Issued]("issued")
