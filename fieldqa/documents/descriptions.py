"""Records in plain English, for spreadsheets and PDFs."""

from fieldqa.documents import times
from fieldqa.engine.design import schema
from fieldqa.engine.design.model import BeamDesign, Support
from fieldqa.engine.design.stored import restore
from fieldqa.engine.input import units
from fieldqa.records.findings import findings, wording
from fieldqa.records.mail import notices
from fieldqa.records.storage.rows import Finding, FindingEvent, Project, Record, Row
from fieldqa.records.storage.store import Store


def when(project: Project, stamp: str) -> str:
    return times.local(stamp, project["time_zone"])


def signed(project: Project, record: Record) -> str:
    return f"{record['by_name']}, {when(project, record['at'])}"


def changes(before: Row, after: Row, system: str) -> list[str]:
    lines = []
    for line in schema.side_by_side(before, after, system):
        if line.changed:
            label = f"{line.group}: {line.label}" if line.group else line.label
            lines.append(f"{label}: {line.before} → {line.after}")
    return lines


def finding(store: Store, project: Project, row: Finding) -> str:
    sentences = [wording.title(row)]
    for gap in wording.gaps(store, row, project["units"]):
        sentences.append(f"{gap.subject}: required {gap.required}, found {gap.found}.".removeprefix(": "))
    return "\n".join(sentences)


def told(store: Store, project: Project, row: Finding) -> str:
    people = [row["told"]] if row["told"] else []
    for mail in notices.sent_about(store, row["inspection_id"]):
        people.append(f"{mail['recipient']} by e-mail, {when(project, mail['sent_at'])}")
    return "; ".join(people) or "Shown on the zone's card and in the engineers' queue"


def event(project: Project, row: FindingEvent) -> str:
    what = findings.EVENTS[row["kind"]][0]
    override = " (OVERRIDE)" if row["override"] else ""
    return f"{signed(project, row)}: {what}{override}. {row['note'] or ''}".strip()


def events(store: Store, project: Project, row: Finding) -> list[str]:
    return [event(project, each) for each in findings.events(store, row)]


def support(each: Support, system: str) -> str:
    low = units.show(each.flange_min_in, "in", system)
    high = units.show(each.flange_max_in, "in", system)
    thickness = low if low == high else f"{low} to {high}"
    size = f"{units.show(each.weld_diameter_in, 'in', system)} " if each.weld_diameter_in else ""
    words = f"{size}{each.frame_fastener}, {thickness}, {each.steel}"
    return f"{each.name}: {words}" if each.name else words


def fastening(raw: Row, system: str) -> dict[str, str]:
    """A design in lines: `layout`, `supports`, `sidelaps` and `edges`."""
    design = restore(raw)
    flange_system = "SI" if design.kind == "beam" else system
    supports = "\n".join(support(each, flange_system) for each in design.supports)
    if isinstance(design, BeamDesign):
        layout = (
            f"{design.connector}, {design.connectors} per shear span, {design.per_rib} side by side, "
            f"{design.orientation} the beam"
        )
        return {"layout": layout, "supports": supports, "sidelaps": "", "edges": ""}
    span = units.show(design.span_ft, "ft", system)
    spacing = f" at {units.show(design.sidelap_spacing_in, 'in', system)}" if design.sidelap_spacing_in else ""
    ends = f" ({design.end_pattern} at sheet ends)" if design.end_pattern else ""
    gap = units.show(design.edge_gap_in, "in", system)
    return {
        "layout": f"Pattern {design.pattern}{ends}, {design.gauge} gauge {design.deck} deck, span {span}",
        "supports": supports,
        "sidelaps": f"{design.sidelap}{spacing}, {design.connectors_to_install} per span",
        "edges": f"Edges at {gap}, {design.edge_fasteners_to_install} per span" if design.edge_fasteners_drawn else "",
    }


def in_lines(raw: Row, system: str) -> str:
    """The parts of `fastening`, one below the other."""
    return "\n".join(part for part in fastening(raw, system).values() if part)


def in_one_line(raw: Row, system: str) -> str:
    """With the deck's strength and the design method, to show how a schedule's row was read."""
    parts = [part.replace("\n", " · ") for part in fastening(raw, system).values() if part]
    if "method" in raw:
        strength = units.show(raw["deck_fu_ksi"], "ksi", system)
        parts += [f"Fu {strength}", raw["method"]]
    return " · ".join(parts)
