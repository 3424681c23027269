"""Whether a project's work is complete. Only a released zone is ever said to conform."""

from fieldqa.engine.text import say
from fieldqa.records.release import status
from fieldqa.records.reports.days import Statement
from fieldqa.records.storage.rows import Project, Zone
from fieldqa.records.storage.store import Store

INSPECTED_AND_VOIDED = """SELECT * FROM zones WHERE project_id = ? AND voided_at IS NOT NULL
    AND EXISTS (SELECT 1 FROM inspections WHERE zone_id = zones.id) ORDER BY sort_name"""


def zones_of(store: Store, project: Project) -> list[Zone]:
    """But for those that are voided."""
    return store.all("SELECT * FROM zones WHERE project_id = ? AND voided_at IS NULL ORDER BY sort_name", project["id"])


def voided_work(store: Store, project: Project) -> list[Zone]:
    """Voiding a zone must not hide what was found in it."""
    return store.all(INSPECTED_AND_VOIDED, project["id"])


def statement(store: Store, project: Project) -> Statement:
    zones = zones_of(store, project)
    waiting = sum(not status.is_released(zone) for zone in zones)
    if zones and not waiting:
        conforms = say(
            "Every zone is released. The work inspected conforms to the approved designs, with the differences and "
            "overrides that the engineer accepted as recorded here."
        )
        said = Statement(True, [conforms])
    else:
        incomplete = say(
            "The work is not complete: {count} of {all} zones are not released. This report makes no statement of "
            "conformity for them.",
            count=waiting,
            all=len(zones),
        )
        said = Statement(False, [incomplete])
    if voided := voided_work(store, project):
        left_out = say("Zones that were inspected and then voided: {count}. They are left out.", count=len(voided))
        said.sentences.append(left_out)
    return said
