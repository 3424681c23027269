"""Records in plain English, for spreadsheets and PDFs."""

from fieldqa.documents import times
from fieldqa.engine.design import schema
from fieldqa.engine.design.model import BeamDesign, Support
from fieldqa.engine.design.stored import restore
from fieldqa.engine.input import units
from fieldqa.records.findings import findings
from fieldqa.records.mail import notices
from fieldqa.records.storage.rows import Project, Record, Row
from fieldqa.records.storage.store import Store


def when(project: Project, stamp: str) -> str:
    return times.local(stamp, project["time_zone"])


def signed(project: Project, record: Record) -> str:
    return f"{record['by_name']}, {when(project, record['at'])}"


def changes(before: Row, after: Row, system: str) -> list[str]:
    lines = (line for line in schema.side_by_side(before, after, system) if line.changed)
    return [f"{f'{line.group}: ' if line.group else ''}{line.label}: {line.before} → {line.after}" for line in lines]


def finding(store: Store, project: Project, row: Row) -> str:
    if not row["design"]:
        return str(row["description"])
    designed = store.all(
        "SELECT design FROM revisions WHERE zone_id = ? AND number = ?", row["zone_id"], row["revision"]
    )[0]
    return f"{row['description']} {'; '.join(changes(designed['design'], row['design'], project['units']))}."


def told(store: Store, project: Project, row: Row) -> str:
    mailed = [
        f"{each['recipient']} by e-mail, {when(project, each['sent_at'])}"
        for each in notices.sent_about(store, row["inspection_id"])
    ]
    return "; ".join(filter(None, (row["told"], *mailed))) or "Shown on the zone's card and in the engineers' queue"


def event(project: Project, row: Row) -> str:
    what = findings.EVENTS[row["kind"]][0]
    override = " (OVERRIDE)" if row["override"] else ""
    return f"{signed(project, row)}: {what}{override}. {row['note'] or ''}".strip()


def events(store: Store, project: Project, row: Row) -> list[str]:
    return [event(project, each) for each in findings.events(store, row)]


def support(each: Support, system: str) -> str:
    low, high = (units.show(end, "in", system) for end in (each.flange_min_in, each.flange_max_in))
    return (
        f"{f'{each.name}: ' if each.name else ''}{each.frame_fastener}, "
        f"{low if low == high else f'{low} to {high}'}, {each.steel}"
    )


def fastening(raw: Row, system: str) -> dict[str, str]:
    """A design in three lines: `layout`, `supports` and `sidelaps`."""
    design = restore(raw)
    supports = "\n".join(support(each, "SI" if design.kind == "beam" else system) for each in design.supports)
    if isinstance(design, BeamDesign):
        layout = (
            f"{design.connector}, {design.connectors} per shear span, {design.per_rib} side by side, "
            f"{design.orientation} the beam"
        )
        return {"layout": layout, "supports": supports, "sidelaps": ""}
    span = units.show(design.span_ft, "ft", system)
    spacing = f" at {units.show(design.sidelap_spacing_in, 'in', system)}" if design.sidelap_spacing_in else ""
    return {
        "layout": f"Pattern {design.pattern}, {design.gauge} gauge {design.deck} deck, span {span}",
        "supports": supports,
        "sidelaps": f"{design.sidelap}{spacing}, {design.connectors_to_install} per span",
    }


def in_one_line(raw: Row, system: str) -> str:
    """With the deck's strength and the design method, to show how a schedule's row was read."""
    parts = [part.replace("\n", " · ") for part in fastening(raw, system).values() if part]
    return " · ".join(
        parts + ([f"Fu {units.show(raw['deck_fu_ksi'], 'ksi', system)}", raw["method"]] if "method" in raw else [])
    )
