"""A project's readings, findings and schedule as rows. The caller has checked access."""

from collections.abc import Callable, Iterator

from fieldqa.documents import descriptions, times
from fieldqa.documents.schedule import writing
from fieldqa.documents.spreadsheets import Line
from fieldqa.engine.install import standoff
from fieldqa.records.designs import zones
from fieldqa.records.field import inspections
from fieldqa.records.findings import findings
from fieldqa.records.reports.completion import zones_of as zones_of
from fieldqa.records.storage.rows import Finding, Inspection, Project, Record, Zone
from fieldqa.records.storage.store import Store


def readings(store: Store, project: Project) -> Iterator[Line]:
    """Every reading, those of corrected versions included and marked."""
    yield (
        "Zone", "Revision", "Time", "Inspector", "Location", "Number", "Place", "Fastener", "Tool", "Stand-off (mm)",
        "Second nail (mm)", "Verdict", "Visual checks", "Older revision", "Note", "Inspection", "Corrected by",
        "Support", "Gauge", "Weld diameter (in)", "Count",
    )  # fmt: skip
    for zone in zones_of(store, project):
        accepted = inspections.accepted_readings(store, zone["id"])
        visits: Iterator[Inspection] = store.each(
            "SELECT * FROM inspections WHERE zone_id = ? ORDER BY made_at, rowid", zone["id"]
        )
        for inspection in visits:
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
                fastener = (each.get("place"), each["fastener"], each.get("tool"))
                measured = (each["standoff_mm"], each.get("second_standoff_mm"), each["verdict"])
                checks = ". ".join(standoff.check_notes(each))
                more = (each.get("support"), each.get("gauge_result"), each.get("diameter_in"), standoff.how_many(each))
                yield (*visit, number, *fastener, *measured, checks, *record, *more)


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
    listed: Iterator[Finding] = store.each(f"{findings.OF_PROJECT} ORDER BY number", project["id"])
    for finding in listed:
        done = "\n".join(descriptions.events(store, project, finding))
        yield (
            finding["number"],
            finding["zone_name"],
            finding["revision"],
            finding["status"],
            "yes" if finding["override"] else "no",
            descriptions.finding(store, project, finding),
            finding["place"],
            finding["drawing_ref"],
            times.local(finding["at"], project["time_zone"]),
            finding["by_name"],
            descriptions.told(store, project, finding),
            done[:32_000],  # The most that a cell holds.
            finding["id"],
        )


def schedule(store: Store, project: Project) -> Iterator[Line]:
    """The approved designs, and the draft of a zone that has no other."""

    def with_design(zone: Zone) -> Record:
        design = zones.approved_design(store, zone) or zones.working_design(store, zone)
        return {**zone, "design": design}

    return writing.lines(with_design(zone) for zone in zones_of(store, project))


def template(_: Store, __: Project) -> Iterator[Line]:
    return writing.lines([writing.EXAMPLE])


TABLES: dict[str, Callable[[Store, Project], Iterator[Line]]] = {
    "readings": readings,
    "findings": finding_lines,
    "schedule": schedule,
    "template": template,
}
