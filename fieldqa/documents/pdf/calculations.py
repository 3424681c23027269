"""The calculation sheet, and the documents built on it: the substitution record and the submittal."""

from collections.abc import Iterable
from xml.sax.saxutils import escape

from fieldqa.documents import descriptions, exports, summaries, working
from fieldqa.documents.pdf import pictures
from fieldqa.documents.pdf.paper import Marked, Paper
from fieldqa.engine.design import schema
from fieldqa.engine.input import units
from fieldqa.engine.install import quantities
from fieldqa.engine.install.quantities import Item
from fieldqa.records.designs import revisions, substitutions
from fieldqa.records.project import orders
from fieldqa.records.storage.rows import ZONES, Row, Substitution
from fieldqa.records.storage.store import Progress, now


def override(paper: Paper, signed: Row | None) -> None:
    if signed and signed["override"]:
        paper.text(
            f"OVERRIDE. {signed['by_name']} approved this although it fails or is not covered: {signed['comment']}",
            "alert",
        )


def _capacity(paper: Paper, check: Row | None) -> str:
    if check is None or check["capacity"] is None:
        return "–"
    share = f", {units.percent(check['utilization'])} used" if check["utilization"] is not None else ""
    return f"{units.show(check['capacity'], check['unit'], paper.system)}{share}{'' if check['passes'] else ': FAILS'}"


def results(paper: Paper, columns: dict[str, Row]) -> None:
    """One result, or two side by side, against the demands. Reasons and warnings are those of the last."""
    first, *_, last = [*columns.values()] * 2
    rows: list[list[object]] = [
        ["Check", "Demand", *columns],
        ["Result", "", *(summaries.VERDICTS[each["status"]] for each in columns.values())],
    ]
    for pair in working.paired(first, last):
        check = pair[1] or pair[0]
        demand = "None stated" if check["demand"] is None else units.show(check["demand"], check["unit"], paper.system)
        rows.append([check["name"], demand, *(_capacity(paper, each) for each in pair[-len(columns) :])])
    paper.table(rows, (1, 1, *[1.5] * len(columns)))
    paper.bullets([*last["reasons"], *(f"Warning: {warning}" for warning in last["warnings"])])


def sheet(paper: Paper, calculation: Row) -> None:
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
    inputs = [
        (f"{line.group}: {line.label}".removeprefix(": "), line.text)
        for line in schema.describe(calculation["design"], paper.system)
    ]
    half = (len(inputs) + 1) // 2
    paper.table(
        [
            ("Input", "Value") * 2,
            *((*left, *right) for left, right in zip(inputs[:half], [*inputs[half:], ("", "")], strict=False)),
        ],
        (1.3, 1) * 2,
    )
    paper.text("Assumptions", "subheading")
    paper.bullets(working.assumptions(result))
    for title, lines in working.parts(calculation["steps"], paper.system):
        paper.text(title, "subheading")
        rows = [
            (
                Marked(
                    " = ".join(working.marked_up(part) for part in (line.symbol, line.formula, line.numbers) if part)
                ),
                Marked(f"<b>{escape(line.value)}</b>"),
                line.clause,
            )
            for line in lines
        ]
        paper.table([("Working", "Result", "Source"), *rows], (3.4, 1, 1.4))
    paper.text(f"Version of FieldQA's tables: {result['tables_version']}.", "small")


def sources(paper: Paper) -> None:
    paper.text("Sources", "heading")
    paper.facts(
        (
            row["name"],
            f"{row['title']}. {row['edition']}." + (f" Due for renewal in {row['renewal']}." if row["renewal"] else ""),
        )
        for row in working.sources()
    )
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
        outcome = decision["outcome"].capitalize() + (
            f" as revision {decision['new_revision']}" if decision["new_revision"] else ""
        )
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


def submittal(paper: Paper, progress: Progress) -> None:
    store = paper.store
    zones = exports.zones_of(store, paper.project)
    approved = [(zone, revisions.current(store, zone)) for zone in zones if zone["revision"]]
    left_out = ", ".join(zone["name"] for zone in zones if not zone["revision"])
    paper.opening(("Printed", paper.when(now())), ("Not approved, so left out", left_out))
    paper.text("Attachment schedule", "heading")
    rows = []
    for zone, revision in approved:
        lines = descriptions.fastening(revision["design"], paper.system)
        verdict = summaries.VERDICTS[revision["result"]["status"]] + (", OVERRIDE" if revision["override"] else "")
        perimeter = "\n36/14 at the perimeter" if revision["result"]["perimeter_pattern"] else ""
        own = "\nEngineer's values" if revision["result"]["basis"] == "engineer" else ""
        rows.append(
            (
                zone["name"],
                revision["number"],
                lines["layout"] + perimeter,
                lines["supports"],
                lines["sidelaps"],
                verdict + own,
            )
        )
    paper.table([("Zone", "Rev.", "Deck", "Supports", "Sidelaps", "Result"), *rows], (1.4, 0.55, 2, 2.6, 1.5, 1))
    paper.text("Quantities", "heading")
    paper.text(
        "Estimates with 5 % waste (PROFIS guide §7). Fasteners joined by + are counted together. A zone with no "
        "area has none.",
        "small",
    )
    _order(paper, [("All zones", item) for item in orders.totals(store, paper.project["id"])])
    _order(paper, [(zone["name"], item) for zone, revision in approved for item in orders.of_design(zone, revision)])
    sources(paper)
    for done, (zone, revision) in enumerate(approved):
        progress(done, len(approved))
        paper.new_page()
        paper.text(f"Calculation sheet: {zone['name']}, revision {revision['number']}", "heading")
        paper.text(f"Approved by {paper.signed(revision)}.")
        override(paper, revision)
        sheet(paper, revisions.get(store, zone, revision["number"], steps=True))
