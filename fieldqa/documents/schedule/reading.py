"""From rows of cells to zones with their designs. Whatever is doubtful is an error that names row and column."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fieldqa.documents.schedule import cells, columns, header, limits, lines
from fieldqa.documents.schedule.columns import COLUMNS, DEMANDS, UNUSED, Heading
from fieldqa.documents.schedule.grid import Cell, Table
from fieldqa.engine import Invalid, load_design
from fieldqa.engine.design import changes
from fieldqa.engine.design.model import Design
from fieldqa.engine.input.parse import Unreadable

Values = dict[str, Any]
# A message may be repeated for thousands of cells, so what it quotes is kept short.
LONGEST_QUOTE = 60
LONGEST_CAUSE = 300
OF_A_SUPPORT = ("support", "fastener", "flange", "flange_min", "flange_max", "steel")
# The key of a design that each column fills.
IN_DESIGN = {
    **{key: key for key in ("deck", "gauge", "spans", "pattern", "sidelap", "sidelaps_per_span", "method", "edition")},
    "deck_grade": "deck_fu_ksi",
    "deck_fu": "deck_fu_ksi",
    "span": "span_ft",
    "sidelap_spacing": "sidelap_spacing_in",
    "min_stiffness": "min_stiffness_kip_in",
}
IN_SUPPORT = {
    "support": "name",
    "fastener": "frame_fastener",
    "flange_min": "flange_min_in",
    "flange_max": "flange_max_in",
    "steel": "steel",
}
# What can be given once for all rows, each with the columns that make that needless.
ASKED = {
    "deck": (),
    "gauge": (),
    "deck_grade": ("deck_fu",),
    "span": (),
    "flange": ("flange_min",),
    "steel": (),
    "fastener": (),
    "pattern": (),
    "sidelap": (),
    "sidelap_spacing": ("sidelaps_per_span",),
    "method": (),
    "wind_shear": (),
    "uplift": (),
    "seismic_shear": (),
}


@dataclass
class Zone:
    name: str
    rows: list[int] = field(default_factory=list)
    values: Values = field(default_factory=dict)
    supports: list[Values] = field(default_factory=list)
    design: Design | None = None
    errors: list[str] = field(default_factory=list)

    @property
    def details(self) -> Values:
        return {
            name: self.values[key]
            for key, name in (("area", "area_ft2"), ("drawing_ref", "drawing_ref"))
            if key in self.values
        }


@dataclass
class Schedule:
    headings: list[Heading]
    notices: list[str]
    zones: list[Zone] = field(default_factory=list)
    # By field: `columns.3`, `defaults.span`, or `file`.
    errors: dict[str, str] = field(default_factory=dict)
    lacking: list[str] = field(default_factory=list)

    @property
    def faults(self) -> list[str]:
        return [*self.errors.values(), *(error for zone in self.zones for error in zone.errors)]


def read(
    table: Table,
    *,
    system: str = "US",
    assigned: Mapping[int, str] | None = None,
    defaults: Mapping[str, str] | None = None,
) -> Schedule:
    """`assigned` gives columns another meaning, by position. `defaults` are for the columns that the table lacks."""
    top = header.read(table.rows)
    found = [each._replace(key=(assigned or {}).get(index, each.key)) for index, each in enumerate(top.headings)]
    top, start = top._replace(headings=found), top.start
    schedule = Schedule(found, [*table.notices, *(f"Above the headings: “{title[:200]}”." for title in top.titles)])
    _check_headings(schedule, table.rows[start:])
    for index, unit in header.units_in_doubt(top, table.rows, system):
        schedule.errors[f"columns.{index}"] = (
            f"Column {columns.letter(index)}, “{found[index].text}”: a title mentions {unit}. Put this column's "
            "unit in its heading, in brackets."
        )
    for_all = _defaults(schedule, defaults or {}, system)
    effort = lines.Effort()
    if not any(key.startswith("columns") for key in schedule.errors):
        _gather(schedule, table, start, system, effort)
    if not schedule.errors:
        methods = header.methods_of_demands(top)
        for zone in schedule.zones:
            if not zone.errors:
                _build(zone, for_all, methods)
                effort.count_faults(zone.rows[0], len(zone.errors))
    return schedule


def _check_headings(schedule: Schedule, rows: list[list[Cell]]) -> None:
    keys = [heading.key for heading in schedule.headings]
    unused = []
    # Titles, notes and totals fill a cell or two.
    rows = [row for row in rows if sum(map(bool, row)) > 2]
    for index, heading in enumerate(schedule.headings):
        name = f"Column {columns.letter(index)}, “{heading.text}”"
        if heading.key is None:
            schedule.errors[f"columns.{index}"] = f"{name}: say what this column is, or that it is not used."
        elif heading.key != UNUSED and keys.index(heading.key) != index:
            schedule.errors[f"columns.{index}"] = (
                f"{name}: column {columns.letter(keys.index(heading.key))} is “{COLUMNS[heading.key].label}” too."
            )
        elif heading.key == UNUSED and any(index < len(row) and row[index] != "" for row in rows):
            unused.append(f"{columns.letter(index)} “{heading.text}”")
    if "zone" not in keys:
        schedule.errors["columns"] = "No column names the zones. Say which does."
    if unused:
        schedule.notices.append(f"Columns not used: {', '.join(unused)}.")


def _defaults(schedule: Schedule, typed: Mapping[str, str], system: str) -> Values:
    present, values = {heading.key for heading in schedule.headings}, {}
    schedule.lacking = [key for key, others in ASKED.items() if not present & {key, *others}]
    for key in schedule.lacking:
        try:
            if not cells.is_empty(key, typed.get(key, "")):
                values[key] = cells.read(key, typed[key], "", system)
            elif key not in DEMANDS and "more" not in present:
                raise Unreadable("the table has no such column, so give one value for all rows.")
        except Unreadable as error:
            schedule.errors[f"defaults.{key}"] = f"{COLUMNS[key].label}: {error}"
    return values


def _gather(schedule: Schedule, table: Table, start: int, system: str, effort: lines.Effort) -> None:
    zones: dict[str, Zone] = {}
    headings, zone, count, titled = schedule.headings, None, 0, 0
    own_texts = [heading.text.casefold() for heading in columns.headings([each.text for each in headings])]
    last_headings = table.rows[start - 1]
    for position, row in enumerate(table.rows[start:], start):
        number = table.number(position)
        if lines.is_blank(row):
            continue
        found = list(lines.used_cells(row, headings, system))
        if row != last_headings:
            effort.count_row(number, row, found)
        if not lines.has_value(found) and columns.score(row) >= columns.LEAST_KNOWN:
            # Another table follows, as in PROFIS's text. The same headings keep what they were assigned.
            repeated = columns.headings(row)
            headings = schedule.headings if [each.text.casefold() for each in repeated] == own_texts else repeated
            if {each.key for each in headings} - {UNUSED} != {each.key for each in schedule.headings} - {UNUSED}:
                schedule.errors["file"] = (
                    f"Row {number} begins a table with other columns. Import the tables one by one."
                )
            zone, last_headings = None, row
            continue
        if not lines.is_data(row, found):
            schedule.notices.append(
                f"Row {number} is not a zone, and was passed over: "
                f"“{' '.join(str(cell) for cell in row if cell != '')[:80]}”."
            )
            titled = number
            continue
        count += 1
        if count > limits.MOST_ROWS:
            raise limits.refusal(limits.TOO_MANY_ROWS)
        name = next((value for _, key, value in found if key == "zone"), None)
        if name is not None or zone is None:
            name = name if isinstance(name, str) else f"Row {number}"
            zone = zones.setdefault(name.casefold(), Zone(name))
            if not any(key == "zone" for _, key, _ in found):
                zone.errors.append(f"Row {number}: the zone has no name.")
        if zone.rows and zone.rows[-1] < titled:
            zone.errors.append(
                f"Row {number} continues “{zone.name}” after the title in row {titled}. Give it a name of its own, "
                "or move it up."
            )
        if number in table.withdrawn:
            zone.errors.append(f"Row {number} is hidden or struck through. Delete it, or show it plainly.")
        if any(cell != "" for cell in row[len(headings) :]) or (
            table.delimited and lines.miscounted(row, table.rows[start - 1], headings)
        ):
            zone.errors.append(
                f"Row {number} has {len(row)} cells under {len(headings)} headings. A value may hold a comma, or "
                "the row may be cut short."
            )
        else:
            differing = _add_row(zone, number, found, headings)
            effort.count_faults(number, differing)
    schedule.zones = list(zones.values())
    if not zones:
        schedule.errors["file"] = "No zones were found under the headings."


def _add_row(zone: Zone, number: int, found: lines.Found, headings: list[Heading]) -> int:
    """Returns how many of its cells differ from the zone's earlier rows."""
    zone.rows.append(number)
    support = {}
    differing = 0
    for index, key, value in found:
        heading = limits.shortened(headings[index].text, LONGEST_QUOTE)
        place = f"Row {number}, column {columns.letter(index)} “{heading}”"
        if isinstance(value, Unreadable):
            zone.errors.append(f"{place}: {limits.shortened(str(value), LONGEST_CAUSE)}")
        elif key in OF_A_SUPPORT:
            support[key] = value
        elif zone.values.setdefault(key, value) != value and key != "zone":
            differing += 1
            zone.errors.append(
                f"{place}: this differs from row {zone.rows[0]}. Rows with one zone name are its supports, and must "
                "agree on the rest."
            )
    if support or not zone.supports:
        zone.supports.append(support)
    return differing


def _support(values: Values) -> Values:
    low, high = values.get("flange", (None, None))
    return {"flange_min_in": low, "flange_max_in": high} | {
        name: values[key] for key, name in IN_SUPPORT.items() if key in values
    }


def raw_design(values: Values, supports: list[Values]) -> Values:
    """The design that the columns give, before anything in the JSON column."""
    loads = [
        {"type": "wind", "shear_plf": values.get("wind_shear"), "uplift_psf": values.get("uplift")},
        *({"type": name, "shear_plf": values.get(f"{name}_shear")} for name in ("seismic", "other")),
    ]
    design = {name: values[key] for key, name in IN_DESIGN.items() if key in values}
    return design | {
        "supports": [_support(each) for each in supports],
        "loads": [load for load in loads if load["shear_plf"] or load.get("uplift_psf")],
    }


def _build(zone: Zone, for_all: Values, methods: dict[str, str]) -> None:
    more = zone.values.get("more", {})
    raw = changes.merge_patch(raw_design(for_all | zone.values, [for_all | each for each in zone.supports]), more)
    try:
        zone.design = load_design(more if more.get("kind") == "beam" else raw)
    except Invalid as error:
        for path, message in error.fields.items():
            parts = path.split(".")
            row = zone.rows[min(int(parts[1]), len(zone.rows) - 1) if parts[0] == "supports" and parts[1:] else 0]
            key = next((key for key, name in (IN_DESIGN | IN_SUPPORT).items() if name == parts[-1]), None)
            label = COLUMNS[key].label if key else limits.shortened(path, LONGEST_QUOTE)
            zone.errors.append(f"Row {row}, {label}: {limits.shortened(message, LONGEST_CAUSE)}")
        return
    for key, method in methods.items():
        if zone.values.get(key) and getattr(zone.design, "method", method) != method:
            zone.errors.append(
                f"Row {zone.rows[0]}, {COLUMNS[key].label}: the table gives this for {method}, but the zone has "
                "another design method."
            )
