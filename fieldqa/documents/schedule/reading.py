"""From rows of cells to zones with their designs. Whatever is doubtful is an error that names row and column."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fieldqa.documents.schedule import building, cells, columns, gathering, header, layout, limits, lines, notes
from fieldqa.documents.schedule.building import IN_DESIGN as IN_DESIGN
from fieldqa.documents.schedule.building import IN_SUPPORT as IN_SUPPORT
from fieldqa.documents.schedule.building import OF_A_SUPPORT as OF_A_SUPPORT
from fieldqa.documents.schedule.building import Zone as Zone
from fieldqa.documents.schedule.building import raw_design as raw_design
from fieldqa.documents.schedule.columns import COLUMNS, DEMANDS, UNUSED, Heading
from fieldqa.documents.schedule.facts import Values as Values
from fieldqa.documents.schedule.grid import Table
from fieldqa.documents.schedule.notes import Note
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.input import units
from fieldqa.engine.input.parse import Unreadable

# What can be given once for all rows, each with the columns that make that needless.
ASKED = {
    "deck": (),
    "gauge": (),
    "deck_grade": ("deck_fu",),
    "span": (),
    "flange": ("flange_min",),
    "steel": (),
    "fastener": (),
    "pattern": ("per_sheet",),
    "sidelap": (),
    "sidelap_spacing": ("sidelaps_per_span",),
    "method": (),
    "wind_shear": (),
    "uplift": (),
    "seismic_shear": (),
}


RIVALS = {"sidelap_spacing": "sidelaps_per_span", "sidelaps_per_span": "sidelap_spacing", "deck_grade": "deck_fu"}


@dataclass
class Schedule:
    headings: list[Heading]
    notices: list[str]
    zones: list[Zone] = field(default_factory=list)
    # By field: `columns.3`, `defaults.span`, `profiles.HSB-36`, `notes.row7`, or `file`.
    errors: dict[str, str] = field(default_factory=dict)
    # Keys of ASKED. One that is asked for a kind of support has that after it: `flange.joists`.
    lacking: list[str] = field(default_factory=list)
    # Makers' names that do not tell their profile.
    profiles: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    # As it was read: mended, and with its zones in rows.
    table: Table = field(default_factory=lambda: Table([], []))

    @property
    def faults(self) -> list[str]:
        return [*self.errors.values(), *(error for zone in self.zones for error in zone.errors)]

    @property
    def undecided(self) -> list[Note]:
        return [note for note in self.notes if note.choice is None]

    @property
    def warnings(self) -> list[str]:
        """For the command line and the API, where no page makes someone decide each note."""
        lines = list(self.notices)
        for note in self.undecided:
            fate = "passed to the crew, and not applied" if note.fallback else "not applied"
            lines.append(f"{note.place} ({note.id}) is {fate}: “{limits.shortened(note.text, 200)}”.")
        return lines


def read(
    table: Table,
    *,
    system: str = "US",
    assigned: Mapping[int, str] | None = None,
    defaults: Mapping[str, str] | None = None,
    profiles: Mapping[str, str] | None = None,
    choices: Mapping[str, str] | None = None,
    mended: Mapping[layout.Place, str] | None = None,
) -> Schedule:
    """`assigned` gives columns another meaning, by position. `defaults` are for what the table lacks.

    `profiles` says which profile each maker's name is, `choices` what becomes of each note, and `mended` what a cell
    should have said.
    """
    table, prose = layout.turned(layout.mended(table, mended or {}))
    top = header.read(table.rows)
    found = [each._replace(key=(assigned or {}).get(index, each.key)) for index, each in enumerate(top.headings)]
    # To say of a column that it is not used is to dismiss it.
    unused = [index for index, each in enumerate(top.headings) if each.key == UNUSED == found[index].key]
    top = top._replace(headings=found)
    schedule = Schedule(found, list(table.notices), table=table)
    _check_headings(schedule, top, system)
    effort = lines.Effort()
    gathered = gathering.Gathering(table, top, system, effort, profiles or {})
    if not schedule.errors:
        gathered.read_rows()
        schedule.zones, schedule.profiles = list(gathered.zones.values()), list(gathered.profiles)
        schedule.errors |= gathered.errors
        reader = notes.Reader([zone.name for zone in schedule.zones], effort, units.unit_in(system, "in"))
        schedule.notes = gathered.notes(reader, prose, unused)
        _settle_notes(schedule, choices or {})
    schedule.notices += gathered.notices
    for_all = _defaults(schedule, defaults or {}, system)
    if not schedule.errors:
        for zone in schedule.zones:
            if not zone.errors:
                building.build(zone, for_all, table)
                _check_methods(zone, top, table)
                effort.count_faults(zone.rows[0], len(zone.errors))
        _check_notes(schedule)
    return schedule


def _check_headings(schedule: Schedule, top: header.Header, system: str) -> None:
    table, meanings = schedule.table, [(heading.key, heading.support) for heading in schedule.headings]
    for index, heading in enumerate(schedule.headings):
        name = f"{gathering.capital(table.field(index))}, “{heading.text}”"
        first = meanings.index((heading.key, heading.support))
        if heading.key is None:
            schedule.errors[f"columns.{index}"] = f"{name}: say what this column is, or that it is not used."
        elif heading.key not in (UNUSED, "notes", "fastener") and first != index:
            label = COLUMNS[heading.key].label
            schedule.errors[f"columns.{index}"] = f"{name}: {table.field(first)} is “{label}” too."
    if ("zone", "") not in meanings:
        schedule.errors["columns"] = "No column names the zones. Say which does."
    for index, unit in header.units_in_doubt(top, table.rows, system):
        schedule.errors[f"columns.{index}"] = (
            f"Column {columns.letter(index)}, “{top.headings[index].text}”: a title mentions {unit}. Put this "
            "column's unit in its heading, in brackets."
        )


def _settle_notes(schedule: Schedule, choices: Mapping[str, str]) -> None:
    by_name = {zone.name: zone for zone in schedule.zones}
    for note in sorted(schedule.notes, key=lambda note: note.gives_way):
        note.choice = choices.get(note.id.lower(), note.choice)
        may_apply = note.may_apply
        for name, (words, said) in note.by_zone.items() if note.gives_way else ():
            own = by_name[name].values
            note.by_zone[name] = (words, {key: said[key] for key in said if not {key, RIVALS.get(key)} & own.keys()})
        if note.choice == "apply" and not may_apply:
            schedule.errors[f"notes.{note.id}"] = f"{note.place}: FieldQA finds nothing in it to apply."
        for name in note.by_zone if note.choice or note.fallback else ():
            values = by_name[name].values
            for key, value in notes.applied(note, name).items():
                values.pop(RIVALS.get(key, ""), None)
                values[key] = value
            if told := notes.words_for_the_crew(note, name):
                values["notes"] = f"{values['notes']}\n{told}" if "notes" in values else told


def _lacking(schedule: Schedule) -> list[str]:
    headed = {heading.key for heading in schedule.headings if not heading.support}
    supports = [support for zone in schedule.zones for support in zone.supports]
    kinds = list(dict.fromkeys(support["support"] for support in supports if support.get("by_kind")))
    lacking = []
    for key, others in ASKED.items():
        keys = {key, *others}
        holders = supports if key in OF_A_SUPPORT else [zone.values for zone in schedule.zones]
        without = [values for values in holders if not keys & values.keys()]
        is_optional = key in DEMANDS or not holders or any(zone.errors for zone in schedule.zones)
        if headed & keys and (is_optional or len(without) < len(holders)):
            continue
        if key == "flange" and kinds:
            unstated = {one["support"] if one.get("by_kind") else "" for one in without}
            lacking += [f"flange.{kind.lower()}".rstrip(".") for kind in ("", *kinds) if kind in unstated]
        elif without or not holders:
            lacking.append(key)
    return lacking


def label_of(asked: str) -> str:
    key, _, kind = asked.partition(".")
    return f"{COLUMNS[key].label}, {kind}" if kind else COLUMNS[key].label


def _defaults(schedule: Schedule, typed: Mapping[str, str], system: str) -> Values:
    has_json = any(heading.key == "more" for heading in schedule.headings)
    values: Values = {}
    schedule.lacking = _lacking(schedule)
    for asked in schedule.lacking:
        key = asked.partition(".")[0]
        text = typed.get(asked) or typed.get(key, "")
        try:
            if not cells.is_empty(key, text):
                found = cells.read_all(key, text, "", system)
                values |= {asked if name == key else name: value for name, value in found.items()}
            elif key not in DEMANDS and not has_json:
                raise Unreadable("the table has no such column, so give one value for all rows.")
        except Unreadable as error:
            schedule.errors[f"defaults.{asked}"] = f"{label_of(asked)}: {error}"
    return values


def _check_methods(zone: Zone, top: header.Header, table: Table) -> None:
    """Titles are notes, and can be dismissed. A heading is mended."""
    for key, method in header.methods_of_demands(top._replace(titles=[])).items():
        if zone.values.get(key) and getattr(zone.design, "method", method) != method:
            zone.errors.append(
                f"{table.line(zone.rows[0])}, {COLUMNS[key].label}: the table gives this for {method}, but the zone "
                "has another design method."
            )


def _check_notes(schedule: Schedule) -> None:
    by_name = {zone.name: zone for zone in schedule.zones}
    for note in schedule.notes:
        for name, (_, values) in note.by_zone.items() if note.choice != "dismiss" else ():
            zone = by_name[name]
            found = (
                notes.contradictions(values, zone.design) if values and isinstance(zone.design, DeckDesign) else None
            )
            if found and (first := next(found, None)):
                key, said, used = first
                demand = next((each for each in DEMANDS if zone.values.get(each)), key) if key == "method" else key
                note.contradicts = True
                schedule.errors[f"notes.{note.id}"] = (
                    f"{schedule.table.line(zone.rows[0])}, {COLUMNS[demand].label}: {note.place.lower()}, "
                    f"“{limits.shortened(note.text, 100)}”, is for {said}, but the zone has {used}. Apply or dismiss "
                    f"that note ({note.id})."
                )
                break
