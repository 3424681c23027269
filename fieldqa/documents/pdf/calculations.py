"""The calculation sheet, and the documents built on it: the substitution record and the submittal."""

from collections.abc import Iterable, Mapping
from itertools import zip_longest
from xml.sax.saxutils import escape

from fieldqa.documents import descriptions, exports, summaries, symbols, working
from fieldqa.documents.pdf import pictures
from fieldqa.documents.pdf.paper import Marked, Paper
from fieldqa.engine.catalogue import connections
from fieldqa.engine.design import schema
from fieldqa.engine.design.stored import restore
from fieldqa.engine.input import units
from fieldqa.engine.install import quantities
from fieldqa.engine.install.quantities import Item
from fieldqa.records.designs import as_built, revisions, substitutions
from fieldqa.records.project import orders
from fieldqa.records.storage.rows import ZONES, Decision, Record, Revision, Row, Substitution, Zone
from fieldqa.records.storage.store import Progress, now


def override(paper: Paper, signed: Revision | Decision | None) -> None:
    if signed and signed["override"]:
        paper.text(
            f"OVERRIDE. {signed['by_name']} approved this although it fails or is not covered: {signed['comment']}",
            "alert",
        )


def _capacity(paper: Paper, check: Row | None) -> str:
    if check is None or check["capacity"] is None:
        return "–"
    words = units.show(check["capacity"], check["unit"], paper.system)
    if check["utilization"] is not None:
        words += f", {units.percent(check['utilization'])} used"
    if not check["passes"]:
        words += ": FAILS"
    return words


def results(paper: Paper, columns: Mapping[str, Record]) -> None:
    """One result, or two side by side, against the demands. Reasons and warnings are those of the last."""
    shown = list(columns.values())
    first, last = shown[0], shown[-1]
    verdicts = [summaries.VERDICTS[each["status"]] for each in shown]
    rows: list[list[object]] = [["Check", "Demand", *columns], ["Result", "", *verdicts]]
    for before, after in working.paired(first, last):
        check = after or before
        demand = "None stated" if check["demand"] is None else units.show(check["demand"], check["unit"], paper.system)
        compared = [before, after] if len(shown) > 1 else [after]
        capacities = [_capacity(paper, each) for each in compared]
        rows.append([check["name"], demand, *capacities])
    paper.table(rows, (1, 1, *[1.5] * len(columns)))
    paper.bullets(last["reasons"])
    paper.bullets(f"Warning: {warning}" for warning in last["warnings"])


def _inputs(paper: Paper, design: Row) -> None:
    """In two columns."""
    inputs = [
        (f"{line.group}: {line.label}".removeprefix(": "), line.text) for line in schema.describe(design, paper.system)
    ]
    half = (len(inputs) + 1) // 2
    pairs = zip_longest(inputs[:half], inputs[half:], fillvalue=("", ""))
    rows = [(*left, *right) for left, right in pairs]
    paper.table([("Input", "Value") * 2, *rows], (1.3, 1) * 2)


def _working_row(line: working.Line) -> tuple[str, str, str]:
    equation = working.marked_up(line.symbol)
    if line.formula:
        equation += f" = {working.marked_up(line.formula)}<br/>= {working.marked_up(line.numbers)}"
    elif line.meaning:
        equation += f": {working.marked_up(line.meaning)}"
    value = escape(line.value).replace(" (", "<br/>(")
    return Marked(equation), Marked(f"<b>{value}</b>"), line.clause


def _symbols(paper: Paper, steps: list[Row]) -> None:
    rows = [
        (Marked(working.marked_up(each.symbol)), Marked(working.marked_up(each.meaning)), each.unit or "–", each.source)
        for each in symbols.definitions(steps)
    ]
    if rows:
        paper.text("Symbols", "subheading")
        paper.table([("Symbol", "Meaning", "Unit", "Source"), *rows], (0.9, 3, 0.6, 2))


def sheet(paper: Paper, calculation: Record) -> None:
    result = calculation["result"]
    paper.text("Summary", "subheading")
    paper.text(descriptions.in_one_line(calculation["design"], paper.system))
    results(paper, {"Capacity": result})
    paper.facts(
        [
            ("Method and edition", working.method(calculation["design"])),
            ("Basis", working.BASES.get(result["basis"])),
            *working.governing(result),
            *working.figures(result, paper.system),
        ]
    )
    paper.text("Inputs", "subheading")
    _inputs(paper, calculation["design"])
    paper.text("Assumptions", "subheading")
    paper.bullets(working.assumptions(result))
    for title, lines in working.parts(calculation["steps"], paper.system):
        paper.text(title, "subheading")
        rows = [_working_row(line) for line in lines]
        paper.table([("Working", "Result", "Source"), *rows], (3.4, 1.25, 1.4))
    _symbols(paper, calculation["steps"])
    paper.text(f"Version of FieldQA's tables: {result['tables_version']}.", "small")


def sources(paper: Paper) -> None:
    paper.text("Sources", "heading")
    facts = []
    for row in working.sources():
        words = f"{row['title']}. {row['edition']}."
        if row["renewal"]:
            words += f" Due for renewal in {row['renewal']}."
        facts.append((row["name"], words))
    paper.facts(facts)
    paper.text(working.RENEWAL, "strong")
    paper.text(f"{working.UNITS_NOTE} The software advises; the engineer of record decides.", "small")


def _letter(paper: Paper, approved: Revision, proposed: Record) -> None:
    paper.text("Request to the engineer of record", "heading")
    paper.text("Please approve this fastening in place of the one that is specified.")
    both = [descriptions.in_lines(each["design"], paper.system) for each in (approved, proposed)]
    paper.table([(f"Specified, revision {approved['number']}", "Proposed"), both], (1, 1))
    used = restore(proposed["design"]).fasteners
    reports = dict.fromkeys(filter(None, (connections.fastener(name).mark for name in used)))
    outcome = {"pass": "passes", "fail": "FAILS", "not_covered": "is NOT COVERED"}[proposed["result"]["status"]]
    words = f"By the calculation attached ({working.method(proposed['design'])}), the proposal {outcome}."
    if reports:
        words += f" Its frame fasteners are evaluated in {' and '.join(reports)}."
    paper.text(words)


def substitution_record(paper: Paper, substitution: Substitution) -> None:
    store = paper.store
    zone, decision = store.get(ZONES, substitution["zone_id"]), substitutions.decision(store, substitution)
    number, proposed = substitutions.calculation(store, substitution)
    approved = revisions.get(store, zone, number)
    paper.about(zone["name"])
    paper.opening(
        ("Contractor", paper.project["contractor"]),
        ("Zone", zone["name"]),
        ("Drawing", zone["drawing_ref"]),
        ("Place", substitution["place"]),
        ("Requested", f"{paper.signed(substitution)}, on revision {substitution['revision']}"),
        ("Reason", substitution["reason"]),
    )
    _letter(paper, approved, proposed)
    paper.text("Decision", "heading")
    if decision:
        outcome = decision["outcome"].capitalize()
        if decision["new_revision"]:
            outcome += f" as revision {decision['new_revision']}"
        if decision["changes"]:
            outcome += f" at {substitution['place']} alone"
        checked = [("Checked by the engineer", item) for item in decision["acknowledged"]]
        paper.facts([("Outcome", outcome), ("By", paper.signed(decision)), ("Comment", decision["comment"]), *checked])
        override(paper, decision)
    else:
        paper.text("Pending. This change is not approved.", "alert")
    paper.text("Comparison", "heading")
    paper.bullets(descriptions.changes(approved["design"], proposed["design"], paper.system))
    results(paper, {f"Revision {number}": approved["result"], "Proposed": proposed["result"]})
    pictures.gallery(paper, [(substitution, "With the request")])
    paper.keep_room(300)
    paper.text("Calculation of the proposed design", "heading")
    sheet(paper, proposed)
    sources(paper)


def _order(paper: Paper, by_zone: Iterable[tuple[str, list[Item]]]) -> None:
    rows = [
        (zone, quantities.KINDS[line.kind], line.product, f"{line.count_needed:,}{'*' * bool(line.shared)}")
        for zone, items in by_zone
        for line in orders.lines(items)
    ]
    paper.table([("Zone", "Item", "Product", "Count"), *rows], (2, 2, 2.5, 1))


def _schedule_row(paper: Paper, zone: Zone, revision: Revision) -> tuple[object, ...]:
    result = revision["result"]
    lines = descriptions.fastening(revision["design"], paper.system)
    layout = lines["layout"]
    if result["perimeter_pattern"]:
        layout += f"\n{result['perimeter_pattern']} at the perimeter"
    verdict = summaries.VERDICTS[result["status"]]
    if revision["override"]:
        verdict += ", OVERRIDE"
    if result["basis"] == "engineer":
        verdict += "\nEngineer's values"
    return (
        zone["name"],
        revision["number"],
        layout,
        lines["supports"],
        f"{lines['sidelaps']}\n{lines['edges']}",
        verdict,
    )


def submittal(paper: Paper, progress: Progress) -> None:
    store = paper.store
    zones = exports.zones_of(store, paper.project)
    approved = [(zone, revisions.current(store, zone)) for zone in zones if zone["revision"]]
    left_out = ", ".join(zone["name"] for zone in zones if not zone["revision"])
    paper.opening(("Printed", paper.when(now())), ("Not approved, so left out", left_out))
    paper.contents()
    paper.text("Attachment schedule", "heading")
    rows = [_schedule_row(paper, zone, revision) for zone, revision in approved]
    paper.table([("Zone", "Rev.", "Deck", "Supports", "Sidelaps", "Result"), *rows], (1.4, 0.55, 2, 2.6, 1.5, 1))
    paper.text("Quantities", "heading")
    paper.text(
        "Estimates with 5 % waste (PROFIS guide §7). A zone with no area has none. * At most: a design does not "
        "say how much of its zone takes each fastener, so each is counted for all of it.",
        "small",
    )
    _order(paper, [("All zones", orders.totals(store, paper.project["id"]))])
    by_zone = []
    for zone, revision in approved:
        for_the_crew = as_built.for_the_crew(store, zone, revision)
        by_zone.append((zone["name"], orders.of_design(zone, for_the_crew)))
    _order(paper, by_zone)
    sources(paper)
    for done, (zone, revision) in enumerate(approved):
        progress(done, len(approved))
        paper.new_page()
        paper.text(f"Calculation sheet: {zone['name']}, revision {revision['number']}", "heading", about=zone["name"])
        paper.text(f"Approved by {paper.signed(revision)}.")
        override(paper, revision)
        sheet(paper, revisions.get(store, zone, revision["number"], steps=True))
        built = as_built.of_zone(store, zone)
        if built.exceptions:
            paper.new_page()
            paper.text(f"Calculation sheet: {zone['name']}, as built at its weakest", "heading", about=zone["name"])
            sheet(paper, revisions.frozen(*built.weakest))
