"""The final report of special inspection (IBC 1704.2.4). Only a released zone is ever said to conform."""

from fieldqa.documents import charts, descriptions, exports
from fieldqa.documents.pdf import calculations, field_reports, pictures
from fieldqa.documents.pdf.paper import Paper, Texts, paragraph
from fieldqa.documents.shapes import BAD, GOOD
from fieldqa.engine.install import standoff
from fieldqa.records.designs import revisions
from fieldqa.records.field import test_fastenings
from fieldqa.records.findings import findings
from fieldqa.records.project import dashboard, plans, rules
from fieldqa.records.release import releases, requirements, status
from fieldqa.records.release.requirements import UNSETTLED
from fieldqa.records.storage import history
from fieldqa.records.storage.rows import RELEASES, Row, Zone
from fieldqa.records.storage.store import Progress, now


def _overrides(paper: Paper) -> dict[str, list[str]]:
    """By zone."""
    found: dict[str, list[str]] = {}
    project_id = paper.project["id"]
    for row in paper.store.each(
        f"SELECT {revisions.SUMMARY} FROM revisions WHERE project_id = ? AND override ORDER BY number", project_id
    ):
        found.setdefault(row["zone_id"], []).append(f"Revision {row['number']}. {paper.signed(row)}: {row['comment']}")
    sql = (
        "SELECT finding_events.*, number FROM finding_events JOIN findings ON findings.id = finding_id WHERE "
        "findings.project_id = ? AND finding_events.override"
    )
    for row in paper.store.each(sql, project_id):
        found.setdefault(row["zone_id"], []).append(f"Finding {row['number']}. {paper.signed(row)}: {row['note']}")
    return found


def _verdict(zone: Zone, overrides: dict[str, list[str]]) -> str:
    verdict = "Conforms" if zone["release_id"] else f"NOT RELEASED ({status.STATUSES[zone['status']].lower()})"
    return verdict + (", with an OVERRIDE" if zone["id"] in overrides else "")


def _open_items(paper: Paper, zones: list[Row]) -> None:
    paper.text("Open items", "heading")
    rows: list[tuple[str, object]] = []
    for zone in (zone for zone in zones if not zone["release_id"]):
        blockers = list(requirements.blockers(paper.store, zone)) or ["It waits only for the inspector's signature."]
        rows.append(
            (
                zone["name"],
                Texts([*[f"Covered on {zone['covered_on']} without a release."] * bool(zone["covered_on"]), *blockers]),
            )
        )
    pending = (
        "SELECT zones.name, reason FROM substitutions JOIN zones ON zones.id = zone_id WHERE "
        "substitutions.project_id = ? AND substitutions.status = 'pending'"
    )
    rows += [
        (row["name"], f"Pending substitution: {row['reason']}")
        for row in paper.store.each(pending, paper.project["id"])
    ]
    paper.table([("Zone", "What stands in the way"), *rows], (1, 3.6))
    unsettled = paper.store.all(
        f"{findings.LISTED} WHERE findings.project_id = ? AND findings.{UNSETTLED} ORDER BY number", paper.project["id"]
    )
    field_reports.finding_table(paper, unsettled)
    if not rows:
        paper.text("None.")


def _summary(paper: Paper, zones: list[Row], overrides: dict[str, list[str]]) -> None:
    store, head = paper.store, history.head(paper.store)
    paper.opening(
        ("Scope", "Fastening of steel deck and of nailed shear connectors"),
        ("Printed", paper.when(now())),
        ("History hash", f"{head['hash']} (row {head['seq']})"),
    )
    waiting = sum(not zone["release_id"] for zone in zones)
    if zones and not waiting:
        paper.text(
            "Every zone is released. The work inspected conforms to the approved designs, with the differences and "
            "overrides that the engineer accepted as recorded here.",
            "strong",
        )
    else:
        paper.text(
            f"The work is not complete: {waiting} of {len(zones)} zones are not released. This report makes no "
            "statement of conformity for them.",
            "alert",
        )
    _open_items(paper, zones)
    if overrides:
        paper.text("Overrides", "heading")
        paper.text("Work that fails or that no source covers, approved on the engineer's own judgement.", "small")
        paper.table(
            [("Zone", "OVERRIDE"), *((zone["name"], line) for zone in zones for line in overrides.get(zone["id"], []))],
            (1, 3.6),
        )
    paper.text("Zones", "heading")
    rows = []
    for zone in zones:
        sample, release = (
            requirements.sampling(store, zone),
            zone["release_id"] and store.get(RELEASES, zone["release_id"]),
        )
        checked = f"{sample.counted} (needs {release['required'] if release else sample.required})"
        rows.append(
            (
                zone["name"],
                zone["revision"] or "–",
                checked,
                sample.failed,
                _verdict(zone, overrides),
                paper.signed(release) if release else "–",
            )
        )
    paper.table([("Zone", "Rev.", "Checked", "Failed", "Result", "Released by"), *rows], (1.6, 0.5, 1.15, 0.6, 1.8, 2))
    own = rules.of(paper.project)
    paper.text(
        f"Sampling: {own.values['sample_count']} fasteners a zone or one per {own.values['sample_area_ft2']:,.0f} "
        "ft², whichever is more, "
        f"and {own.values['sample_per_failure']} more for each failure "
        f"({'the default of FieldQA itself' if own.own_sampling else 'set by the engineer'}). "
        f"{field_reports.READINGS_KEY} Vertical load is not checked. Releases are signed in FieldQA by the named "
        "account. "
        "`fieldqa verify --hash` checks the records against the history hash above.",
        "small",
    )
    for plan in store.all("SELECT * FROM plans WHERE project_id = ? ORDER BY at", paper.project["id"]):
        paper.new_page()
        paper.text(f"Plan: {plan['name']}", "heading")
        outlines = [
            (zone, *(("Released", GOOD) if zone["release_id"] else ("Not released", BAD)))
            for zone in zones
            if zone["plan_id"] == plan["id"]
        ]
        pictures.on_plan(paper, plan, plans.image_path(store, plan), outlines, plans.open_pins(store, plan))


def _design(paper: Paper, zone: Zone) -> None:
    listed = paper.store.all(f"SELECT {revisions.SUMMARY} FROM revisions WHERE zone_id = ? ORDER BY number", zone["id"])
    current = listed[-1]
    untested = test_fastenings.untested(paper.store, zone, current["design"])
    paper.facts(
        [
            ("Drawing", zone["drawing_ref"]),
            (
                f"Revision {current['number']}",
                "\n".join(filter(None, descriptions.fastening(current["design"], paper.system).values())),
            ),
            ("Fastening began", zone["fastened_on"]),
            ("Covered", zone["covered_on"]),
            ("No test fastening", ", ".join(untested)),
        ]
    )
    calculations.results(paper, {"Capacity": current["result"]})
    rows = []
    for before, revision in zip([None, *listed], listed, strict=False):
        lines = (
            descriptions.changes(before["design"], revision["design"], paper.system)
            if before
            else ["The first design."]
        )
        lines += ["By substitution."] * bool(revision["substitution_id"]) + [f"OVERRIDE: {revision['comment']}"] * bool(
            revision["override"]
        )
        rows.append((revision["number"], paper.signed(revision), Texts(lines)))
    paper.table([("Rev.", "Approved by", "What changed"), *rows], (0.5, 2.2, 3.3))


def _readings(paper: Paper, zone: Zone) -> None:
    series, verdicts = dashboard.standoffs(paper.store, zone, most=None)
    if verdicts:
        paper.text(
            "Readings: "
            + ", ".join(
                f"{verdicts[name]} {words.lower()}" for name, words in standoff.VERDICTS.items() if verdicts[name]
            ),
            "subheading",
        )
    for each in series:
        drawn = (
            charts.run_chart(each.standoffs_mm, each.window_mm, "Reading", "Stand-off in mm"),
            charts.histogram(each.standoffs_mm, each.window_mm, "Stand-off in mm", "Readings"),
        )
        title = f"{each.fastener}, {each.tool or 'tool not recorded'}"
        paper.side_by_side(
            [[paragraph(title, "small"), pictures.Picture(chart, paper.width * 0.42)] for chart in drawn], 2
        )


def _zone(paper: Paper, zone: Zone, overrides: dict[str, list[str]]) -> None:
    store = paper.store
    paper.new_page()
    paper.text(f"{zone['name']}: {_verdict(zone, overrides)}", "heading")
    for release in releases.of_zone(store, zone):
        if release["withdrawn_at"]:
            paper.text(
                f"A release by {paper.signed(release)} was withdrawn on {paper.when(release['withdrawn_at'])}: "
                f"{release['withdrawn_reason']}"
            )
        else:
            paper.text(
                f"“{release['statement']}” {release['comment'] or ''}\nSigned: {paper.signed(release)}", "strong"
            )
    _design(paper, zone)
    _readings(paper, zone)
    tests, visits, repairs, requests = (
        store.all(f"SELECT * FROM {table} WHERE zone_id = ? ORDER BY made_at, rowid", zone["id"])
        for table in ("test_fastenings", "inspections", "repairs", "substitutions")
    )
    field_reports.shot_table(paper, tests)
    field_reports.inspection_table(paper, zone, visits)
    field_reports.finding_table(paper, store.all(f"{findings.LISTED} WHERE zone_id = ? ORDER BY number", zone["id"]))
    captioned = [(visit, f"{visit['location']}, {paper.when(visit['made_at'])[:10]}") for visit in visits]
    captioned += [
        (repair, f"Repair of finding {store.get('findings', repair['finding_id'])['number']}") for repair in repairs
    ]
    pictures.gallery(
        paper,
        captioned
        + [(test, "Test fastening") for test in tests]
        + [(request, "Substitution request") for request in requests],
    )


def final_report(paper: Paper, progress: Progress) -> None:
    zones, overrides = exports.zones_of(paper.store, paper.project), _overrides(paper)
    _summary(paper, zones, overrides)
    for done, zone in enumerate(zones):
        progress(done, len(zones))
        if zone["revision"]:
            _zone(paper, zone, overrides)
