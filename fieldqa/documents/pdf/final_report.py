"""The final report of special inspection (IBC 1704.2.4). Only a released zone is ever said to conform."""

from fieldqa.documents import charts, descriptions, exports, working
from fieldqa.documents.pdf import calculations, letterhead, pictures, record_tables
from fieldqa.documents.pdf.paper import Paper, Texts, paragraph
from fieldqa.documents.shapes import BAD, GOOD
from fieldqa.engine.install import standoff
from fieldqa.records.designs import as_built, revisions
from fieldqa.records.field import kinds, test_fastenings
from fieldqa.records.field.kinds import Kind
from fieldqa.records.findings import findings
from fieldqa.records.project import dashboard, plans, rules
from fieldqa.records.release import evidence, releases, requirements, sampling, status, waivers
from fieldqa.records.reports import completion
from fieldqa.records.storage.rows import (
    FINDINGS,
    RELEASES,
    Finding,
    Inspection,
    Plan,
    Record,
    Revision,
    TestFastening,
    Zone,
)
from fieldqa.records.storage.statuses import REQUEST_PENDING, UNSETTLED
from fieldqa.records.storage.store import Progress


def _overrides(paper: Paper) -> dict[str, list[str]]:
    """Return the descriptions of the project's overrides, by zone."""
    found: dict[str, list[str]] = {}
    project_id = paper.project["id"]
    overridden: list[Revision] = paper.store.all(
        f"SELECT {revisions.SUMMARY} FROM revisions WHERE project_id = ? AND override ORDER BY number", project_id
    )
    for revision in overridden:
        line = f"Revision {revision['number']}. {paper.signed(revision)}: {revision['comment']}"
        found.setdefault(revision["zone_id"], []).append(line)
    sql = (
        "SELECT finding_events.*, number FROM finding_events JOIN findings ON findings.id = finding_id WHERE "
        "findings.project_id = ? AND finding_events.override"
    )
    for row in paper.store.each(sql, project_id):
        line = f"Finding {row['number']}. {paper.signed(row)}: {row['note']}"
        found.setdefault(row["zone_id"], []).append(line)
    sql = """SELECT decisions.*, place FROM decisions JOIN substitutions USING (id)
             WHERE decisions.project_id = ? AND override AND decisions.changes IS NOT NULL"""
    for row in paper.store.each(sql, project_id):
        line = f"A change at {row['place']}. {paper.signed(row)}: {row['comment']}"
        found.setdefault(row["zone_id"], []).append(line)
    for row in paper.store.each("SELECT * FROM waivers WHERE project_id = ? AND override", project_id):
        line = f"{row['subject']}, {row['failed']} of {row['read']} failed. {paper.signed(row)}: {row['comment']}"
        found.setdefault(row["zone_id"], []).append(line)
    return found


def _verdict(zone: Zone, overrides: dict[str, list[str]]) -> str:
    verdict = "Conforms" if status.is_released(zone) else f"NOT RELEASED ({status.STATUSES[zone['status']].lower()})"
    if zone["id"] in overrides:
        verdict += ", with an OVERRIDE"
    return verdict


def _in_the_way(paper: Paper, zone: Zone) -> Texts:
    lines = []
    if zone["covered_on"]:
        lines.append(f"Covered on {zone['covered_on']} without a release.")
    blockers = list(requirements.blockers(paper.store, zone))
    lines += blockers or ["It waits only for the inspector's signature."]
    return Texts(lines)


def _open_items(paper: Paper, zones: list[Zone]) -> None:
    paper.text("Open items", "heading")
    rows: list[tuple[str, object]] = []
    for zone in zones:
        if not status.is_released(zone):
            rows.append((zone["name"], _in_the_way(paper, zone)))
    pending = (
        "SELECT zones.name, reason FROM substitutions JOIN zones ON zones.id = zone_id WHERE "
        f"substitutions.project_id = ? AND substitutions.{REQUEST_PENDING}"
    )
    for request in paper.store.each(pending, paper.project["id"]):
        rows.append((request["name"], f"Pending substitution: {request['reason']}"))
    paper.table([("Zone", "What stands in the way"), *rows], (1, 3.6))
    if not rows:
        paper.text("None.")


def _discrepancies(paper: Paper) -> None:
    paper.text("Every discrepancy and its correction", "heading")
    sql = f"{findings.OF_PROJECT} ORDER BY NOT findings.{UNSETTLED}, number"
    listed: list[Finding] = paper.store.all(sql, paper.project["id"])
    record_tables.finding_table(paper, listed)
    if not listed:
        paper.text("None was found.")


def _voided(paper: Paper) -> None:
    rows = []
    for zone in completion.voided_work(paper.store, paper.project):
        voided = f"{zone['voided_by']}, {paper.when(zone['voided_at'] or '')}: {zone['void_reason']}"
        rows.append((zone["name"], voided, requirements.unsettled_findings(paper.store, zone)))
    if rows:
        paper.text("Voided zones that had been inspected", "heading")
        paper.table([("Zone", "Voided by", "Open findings"), *rows], (1, 3, 0.8))


def _override_table(paper: Paper, zones: list[Zone], overrides: dict[str, list[str]]) -> None:
    paper.text("Overrides", "heading")
    paper.text("Work that fails or that no source covers, approved on the engineer's own judgement.", "small")
    rows = []
    for zone in zones:
        for line in overrides.get(zone["id"], []):
            rows.append((zone["name"], line))
    paper.table([("Zone", "OVERRIDE"), *rows], (1, 3.6))


def _zone_row(paper: Paper, zone: Zone, overrides: dict[str, list[str]]) -> tuple[object, ...]:
    sample = requirements.sampling(paper.store, zone)
    required, released_by = sample.required, "–"
    if zone["release_id"]:
        release = paper.store.get(RELEASES, zone["release_id"])
        required, released_by = release["required"], paper.signed(release)
    checked = f"{sample.counted} (needs {required})"
    return zone["name"], zone["revision"] or "–", checked, sample.failed, _verdict(zone, overrides), released_by


def _plan(paper: Paper, plan: Plan, zones: list[Zone]) -> None:
    paper.new_page()
    paper.text(f"Plan: {plan['name']}", "heading")
    outlines = []
    for zone in zones:
        if zone["plan_id"] != plan["id"]:
            continue
        if status.is_released(zone):
            outlines.append((zone, "Released", GOOD))
        else:
            outlines.append((zone, "Not released", BAD))
    sql = f"{findings.OF_PROJECT} AND json_extract(pin, '$.plan_id') = ?"
    pinned = paper.store.all(sql, plan["project_id"], plan["id"])
    pictures.on_plan(paper, plan, plans.image_path(paper.store, plan), outlines, pinned)
    if pinned:
        paper.text("A pin has the number of its discrepancy. It is red while that is open.", "small")


def _summary(paper: Paper, zones: list[Zone], overrides: dict[str, list[str]]) -> None:
    letterhead.report_opening(paper, ("Scope", "Fastening of steel deck and of nailed shear connectors"))
    letterhead.statement(paper, completion.statement(paper.store, paper.project))
    letterhead.signature(paper, seal=True)
    paper.new_page()
    paper.contents()
    _open_items(paper, zones)
    if overrides:
        _override_table(paper, zones, overrides)
    _discrepancies(paper)
    _voided(paper)
    paper.text("Zones", "heading")
    rows = [_zone_row(paper, zone, overrides) for zone in zones]
    paper.table([("Zone", "Rev.", "Checked", "Failed", "Result", "Released by"), *rows], (1.6, 0.5, 1.15, 0.6, 1.8, 2))
    own = rules.of(paper.project)
    source = "the default of FieldQA itself" if own.own_sampling else "set by the engineer"
    paper.text(
        f"Sampling: {own.values['sample_count']} fasteners a zone or one per {own.values['sample_area_ft2']:,.0f} "
        "ft², whichever is more, "
        f"and {own.values['sample_per_failure']} more for each failure "
        f"({source}), with at least {sampling.LEAST_OF_A_KIND} of each kind. The share that could be bad and the "
        "share that a design tolerates assume scattered faults and a sample spread over the zone. "
        f"{record_tables.READINGS_KEY} Vertical load is not checked. Releases are signed in FieldQA by the named "
        "account.",
        "small",
    )
    sheets: list[Plan] = paper.store.all(f"{plans.OF_PROJECT} ORDER BY at", paper.project["id"])
    if not sheets:
        paper.text("Marked plan: not given.")
    for plan in sheets:
        _plan(paper, plan, zones)


def _what_changed(paper: Paper, before: Revision | None, revision: Revision) -> Texts:
    if before:
        lines = descriptions.changes(before["design"], revision["design"], paper.system)
    else:
        lines = ["The first design."]
    if revision["substitution_id"]:
        lines.append("By substitution.")
    if revision["override"]:
        lines.append(f"OVERRIDE: {revision['comment']}")
    return Texts(lines)


def _as_built(paper: Paper, zone: Zone, current: Revision) -> None:
    built = as_built.of_zone(paper.store, zone)
    if not built.exceptions:
        calculations.results(paper, {"Capacity": current["result"]})
        return
    calculations.results(paper, {"As approved": current["result"], "As built": built.weakest.result.as_json()})
    rows = [(each.place, Texts(descriptions.changes(*each.designs, paper.system))) for each in built.exceptions]
    paper.table([("Place", "Accepted there"), *rows], (1, 3.6))


def _evidence(paper: Paper, zone: Zone) -> None:
    store = paper.store
    lines = [f"{each.fastener}: {' '.join(evidence.of_sample(each))}" for each in sampling.of_zone(store, zone).kinds]
    if layout := evidence.of_layout(store, zone):
        lines.append(" ".join(layout))
    for waiver in waivers.of_zone(store, zone):
        what = f"the exposure past {waiver['subject']}"
        if waiver["failed"] is not None:
            what = f"{waiver['failed']} failures in {waiver['read']} of {waiver['subject']}"
        lines.append(f"{paper.signed(waiver)} accepted {what}: {waiver['comment']}")
    if reasons := releases.refused_today(store, zone):
        lines.append(f"The release was given under earlier rules. Today's would refuse it: {' '.join(reasons)}")
    paper.bullets(lines)


def _design(paper: Paper, zone: Zone) -> None:
    sql = f"SELECT {revisions.SUMMARY} FROM revisions WHERE zone_id = ? ORDER BY number"
    listed: list[Revision] = paper.store.all(sql, zone["id"])
    current = listed[-1]
    untested = test_fastenings.untested(paper.store, zone, current["design"])
    paper.facts(
        [
            ("Drawing", zone["drawing_ref"]),
            (f"Revision {current['number']}", descriptions.in_lines(current["design"], paper.system)),
            ("Method and edition", working.method(current["design"])),
            ("Fastening began", zone["fastened_on"]),
            ("Covered", zone["covered_on"]),
            ("No test fastening", ", ".join(untested)),
        ]
    )
    _as_built(paper, zone, current)
    _evidence(paper, zone)
    rows = []
    for before, revision in zip([None, *listed], listed, strict=False):
        rows.append((revision["number"], paper.signed(revision), _what_changed(paper, before, revision)))
    paper.table([("Rev.", "Approved by", "What changed"), *rows], (0.5, 2.2, 3.3))


def _readings(paper: Paper, zone: Zone) -> None:
    series, verdicts = dashboard.standoffs(paper.store, zone, most=None)
    if verdicts:
        counts = [f"{verdicts[name]} {words.lower()}" for name, words in standoff.VERDICTS.items() if verdicts[name]]
        paper.text(f"Readings: {', '.join(counts)}", "subheading")
    for each in series:
        drawn = (
            charts.run_chart(each.standoffs_mm, each.window_mm, "Reading", "Stand-off in mm"),
            charts.histogram(each.standoffs_mm, each.window_mm, "Stand-off in mm", "Readings"),
        )
        title = f"{each.fastener}, {each.tool or 'tool not recorded'}"
        cells = [[paragraph(title, "small"), pictures.Picture(chart, paper.width * 0.42)] for chart in drawn]
        paper.side_by_side(cells, 2)


def _caption(paper: Paper, kind: Kind, record: Record) -> str:
    values = {"day": paper.when(record["made_at"])[:10], **record}
    if record.get("finding_id"):
        values["finding"] = paper.store.get(FINDINGS, record["finding_id"])["number"]
    return kind.caption.format_map(values)


def _photographed(paper: Paper, zone: Zone | None) -> list[tuple[Record, str]]:
    """Return a zone's field records that have photos, with their captions. None stands for those in no zone."""
    column, place_id = ("zone_id", zone["id"]) if zone else ("project_id", paper.project["id"])
    in_zone = zone is not None
    captioned = []
    for kind in kinds.every().values():
        if kind.in_zone != in_zone:
            continue
        sql = f"""SELECT * FROM {kind.table} WHERE {column} = ?
                  AND EXISTS (SELECT 1 FROM photos WHERE record_id = {kind.table}.id) ORDER BY made_at, rowid"""
        records: list[Record] = paper.store.all(sql, place_id)
        for record in records:
            captioned.append((record, _caption(paper, kind, record)))
    return captioned


def _project_photos(paper: Paper) -> None:
    captioned = _photographed(paper, None)
    if captioned:
        paper.new_page()
        paper.text("Photos of the project", "heading")
        pictures.gallery(paper, captioned)


def _zone(paper: Paper, zone: Zone, overrides: dict[str, list[str]]) -> None:
    store = paper.store
    paper.new_page()
    paper.text(f"{zone['name']}: {_verdict(zone, overrides)}", "heading", about=zone["name"])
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
    in_order = "WHERE zone_id = ? ORDER BY made_at, rowid"
    shots: list[TestFastening] = store.all(f"SELECT * FROM test_fastenings {in_order}", zone["id"])
    visits: list[Inspection] = store.all(f"SELECT * FROM inspections {in_order}", zone["id"])
    raised = store.all("SELECT number FROM findings WHERE zone_id = ? ORDER BY number", zone["id"])
    record_tables.shot_table(paper, shots)
    record_tables.inspection_table(paper, zone, visits)
    if raised:
        paper.text(f"Discrepancies here, as listed at the front: {', '.join(str(each['number']) for each in raised)}.")
    pictures.gallery(paper, _photographed(paper, zone))


def final_report(paper: Paper, progress: Progress) -> None:
    zones, overrides = exports.zones_of(paper.store, paper.project), _overrides(paper)
    _summary(paper, zones, overrides)
    for done, zone in enumerate(zones):
        progress(done, len(zones))
        if zone["revision"]:
            _zone(paper, zone, overrides)
    _project_photos(paper)
