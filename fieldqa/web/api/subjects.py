"""How the reference is arranged: the subject of each route, and an example of each field record."""

import re

from fieldqa.records.storage.rows import Row

# The first whose pattern is in a route's path.
SUBJECTS = {
    "Photos": "/photos",
    "Inspections": "/inspections|/standoffs",
    "Test fastenings": "/test_fastenings",
    "Findings and repairs": "/findings(?!,)|/repairs",
    "Substitutions": "/substitutions|/preview|/alternatives|/nails",
    "Questions": "/questions",
    "Release": "/release|/dates|/clearing|/exposed",
    "Plans": "/plans|/outline",
    "Reports and exports": r"\.pdf|\.zip|<any|/reports|/issued|/logo",
    "Schedules": "/import|/approvals",
    "People": "/me|/people",
    "Calculations": "/check|/select",
    "Zones": "/zones",
    "Projects": "",
}
# By endpoint.
EXAMPLES: dict[str, Row] = {
    "put_inspection": {
        "revision": 1,
        "location": "C-4",
        "readings": [
            {"standoff": 7.2, "checks": True},
            {"standoff": "0.41 in", "checks": True, "place": "third joist"},
            {"gauge_result": "in", "checks": True},
            {"defect": "missing", "count": 2, "place": "at the hatch"},
        ],
        "found": {"as_designed": True},
        "checklist": {"materials": "yes", "repairs": "na"},
    },
    "put_test_fastening": {
        "revision": 1,
        "name": "Deck crew",
        "fastener": "X-HSN 24",
        "tool": "DX 9-HSN",
        "flange_in": "1/4",
        "color": "yellow",
        "power": 2,
        "standoff": 7.5,
        "checks": True,
    },
    "put_substitution": {
        "revision": 1,
        "name": "Deck crew",
        "changes": {"sidelap": "#10"},
        "fit": True,
        "reason": "We ran out of S-SLC 02.",
    },
    "put_repair": {
        "revision": 1,
        "name": "Deck crew",
        "finding_id": "00000000-0000-4000-8000-000000000001",
        "note": "Set a new nail beside it.",
    },
    "put_question": {"revision": 1, "name": "Deck crew", "text": "Do we fasten round the roof drain?"},
    "issue_report": {"kind": "daily", "weather": "Dry, 12 °C", "hours": "7:30 to 14:00"},
}


def subject_of(path: str) -> str:
    return next(subject for subject, pattern in SUBJECTS.items() if re.search(pattern, path))
