"""The calculation sheet, and the documents built on it: the substitution record and the submittal."""

from collections.abc import Iterable, Mapping
from itertools import zip_longest
from xml.sax.saxutils import escape

from fieldqa.documents import descriptions, exports, summaries, working
from fieldqa.documents.pdf import pictures
from fieldqa.documents.pdf.paper import Marked, Paper
from fieldqa.engine.design import schema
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
    sides = [working.marked_up(part) for part in (line.symbol, line.formula, line.numbers) if part]
    return Marked(" = ".join(sides)), Marked(f"<b>{escape(line.value)}</b>"), line.clause


def sheet(paper: Paper, calculation: Record) -> None:
    result = calculation["result"]
    results(paper, {"Capacity": result})
    paper.facts(
        [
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
        paper.table([("Working", "Result", "Source"), *rows], (3.4, 1, 1.4))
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


def substitution_record(paper: Paper, substitution: Substitution) -> None:
    store = paper.store
    zone, decision = store.get(ZONES, substitution["zone_id"]), substitutions.decision(store, substitution)
    number, proposed = substitutions.calculation(store, substitution)
    approved = revisions.get(store, zone, number)
    paper.opening(
        ("Zone", zone["name"]),
        ("Requested", f"{paper.signed(substitution)}, on revision {substitution['revision']}"),
        ("Reason", substitution["reason"]),
    )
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
    paper.text("Calculation of the proposed design", "heading")
    sheet(paper, proposed)
    sources(paper)


def _order(paper: Paper, items: Iterable[tuple[str, Item]]) -> None:
    rows = [(zone, quantities.KINDS[item.kind], item.name, f"{item.count_needed:,}") for zone, item in items]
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
    paper.text("Attachment schedule", "heading")
    rows = [_schedule_row(paper, zone, revision) for zone, revision in approved]
    paper.table([("Zone", "Rev.", "Deck", "Supports", "Sidelaps", "Result"), *rows], (1.4, 0.55, 2, 2.6, 1.5, 1))
    paper.text("Quantities", "heading")
    paper.text(
        "Estimates with 5 % waste (PROFIS guide §7). Fasteners joined by + are counted together. A zone with no "
        "area has none.",
        "small",
    )
    _order(paper, [("All zones", item) for item in orders.totals(store, paper.project["id"])])
    by_zone = []
    for zone, revision in approved:
        for_the_crew = as_built.for_the_crew(store, zone, revision)
        by_zone += [(zone["name"], item) for item in orders.of_design(zone, for_the_crew)]
    _order(paper, by_zone)
    sources(paper)
    for done, (zone, revision) in enumerate(approved):
        progress(done, len(approved))
        paper.new_page()
        paper.text(f"Calculation sheet: {zone['name']}, revision {revision['number']}", "heading")
        paper.text(f"Approved by {paper.signed(revision)}.")
        override(paper, revision)
        sheet(paper, revisions.get(store, zone, revision["number"], steps=True))
        built = as_built.of_zone(store, zone)
        if built.exceptions:
            paper.new_page()
            paper.text(f"Calculation sheet: {zone['name']}, as built at its weakest", "heading")
            sheet(paper, revisions.frozen(*built.weakest))
