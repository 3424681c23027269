"""A project's readings, findings and schedule as rows. The caller has checked access."""

from collections.abc import Callable, Iterator

from fieldqa.documents import descriptions, times
from fieldqa.documents.schedule import writing
from fieldqa.documents.spreadsheets import Line
from fieldqa.engine.install import standoff
from fieldqa.records.designs import zones
from fieldqa.records.field import inspections
from fieldqa.records.findings import findings
from fieldqa.records.storage.rows import Project, Row, Zone
from fieldqa.records.storage.store import Store


def zones_of(store: Store, project: Project) -> list[Zone]:
    return store.all("SELECT * FROM zones WHERE project_id = ? ORDER BY sort_name", project["id"])


def readings(store: Store, project: Project) -> Iterator[Line]:
    """Every reading, those of corrected versions included and marked."""
    yield (
        "Zone", "Revision", "Time", "Inspector", "Location", "Number", "Place", "Fastener", "Tool", "Stand-off (mm)",
        "Second nail (mm)", "Verdict", "Visual checks", "Older revision", "Note", "Inspection", "Corrected by",
    )  # fmt: skip
    for zone in zones_of(store, project):
        accepted = inspections.accepted_readings(store, zone["id"])
        for inspection in store.each("SELECT * FROM inspections WHERE zone_id = ? ORDER BY made_at, rowid", zone["id"]):
            visit = (
                zone["name"],
                inspection["revision"],
                times.local(inspection["made_at"], project["time_zone"]),
                inspection["by_name"],
                inspection["location"],
            )
            record = (
                "yes" if inspection["stale"] else "no",
                inspection["note"],
                inspection["id"],
                inspection["corrected_by"],
            )
            for number, each in enumerate(inspections.standing(inspection, accepted), 1):
                measured = (
                    each.get(key)
                    for key in ("place", "fastener", "tool", "standoff_mm", "second_standoff_mm", "verdict")
                )
                yield (*visit, number, *measured, ". ".join(standoff.check_notes(each)), *record)


def finding_lines(store: Store, project: Project) -> Iterator[Line]:
    yield (
        "Number",
        "Zone",
        "Revision",
        "Status",
        "Override",
        "Description",
        "Place",
        "Drawing",
        "Raised",
        "Raised by",
        "Told",
        "What was done",
        "Finding",
    )
    for finding in store.each(f"{findings.LISTED} WHERE findings.project_id = ? ORDER BY number", project["id"]):
        yield (
            *(finding[key] for key in ("number", "zone_name", "revision", "status")),
            "yes" if finding["override"] else "no",
            descriptions.finding(store, project, finding),
            finding["place"],
            finding["drawing_ref"],
            times.local(finding["at"], project["time_zone"]),
            finding["by_name"],
            descriptions.told(store, project, finding),
            "\n".join(descriptions.events(store, project, finding))[:32_000],  # The most that a cell holds.
            finding["id"],
        )


def schedule(store: Store, project: Project) -> Iterator[Line]:
    """The approved designs, and the draft of a zone that has no other."""
    designs = (
        zone | {"design": zones.approved_design(store, zone) or zones.working_design(store, zone)}
        for zone in zones_of(store, project)
    )
    return writing.lines(designs)


def template(_: Store, __: Row) -> Iterator[Line]:
    return writing.lines([writing.EXAMPLE])


TABLES: dict[str, Callable[[Store, Row], Iterator[Line]]] = {
    "readings": readings,
    "findings": finding_lines,
    "schedule": schedule,
    "template": template,
}
