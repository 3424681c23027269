"""What the zone's page and the signing page both show of a release."""

from fieldqa.engine import dump_design
from fieldqa.records.designs import as_built
from fieldqa.records.field import test_fastenings
from fieldqa.records.release import evidence, requirements, sampling, waivers
from fieldqa.records.storage.rows import Row, Zone
from fieldqa.web.context import store


def page_values(zone: Zone) -> Row:
    blockers = list(requirements.blockers(store(), zone))
    if not zone["revision"]:
        return {"blockers": blockers}
    built = as_built.of_zone(store(), zone)
    return {
        "blockers": blockers,
        "evidence": evidence,
        "samples": sampling.of_zone(store(), zone),
        "layout": evidence.of_layout(store(), zone),
        "waivers": waivers.of_zone(store(), zone),
        "exceptions": built.exceptions,
        "built": built.weakest.result.as_json() if built.exceptions else None,
        "untested": test_fastenings.untested(store(), zone, dump_design(built.design)),
    }
