"""FieldQA's own drawings for the crew: the pattern on the deck's profile, and how a driven nail should look."""

from collections import Counter
from itertools import pairwise

from fieldqa.documents.shapes import ACCENT, INK, MUTED, STEEL, Drawing, Label, Path, Shape, box
from fieldqa.engine.catalogue import connections, profiles, tables
from fieldqa.engine.catalogue.profiles import Profile
from fieldqa.engine.design.model import BeamDesign, DeckDesign, Design
from fieldqa.engine.input import units

# The positions of these are worked back from constants, and the report's own figure must confirm them.
UNCONFIRMED = {row["pattern"]: row["confirm"] for row in tables.rows("patterns") if row["confirm"]}
SHEET_LEFT, SHEET_WIDTH, TOP, VALLEY = 18, 324, 22, 54


def layout(design: Design, system: str = "US") -> Drawing | None:
    """None where the sources do not give the positions."""
    if isinstance(design, BeamDesign):
        return connectors(design)
    return pattern(design, design.ends if design.span_count == 1 else design.pattern, system)


def pattern(design: DeckDesign, name: str, system: str = "US") -> Drawing | None:
    profile = profiles.named(design.deck)
    row = profile and profile.layout(name)
    if not (profile and row):
        return None
    positions = Counter(float(inch) for inch in row["positions_in"].split())
    shapes: list[Shape] = [box(0, VALLEY + 2, 360, 11, STEEL), _sheet(profile)]
    kinds = {connections.fastener(name).kind for name in design.fasteners}
    draw = IN_SECTION.get(kinds.pop(), _nail) if len(kinds) == 1 else _nail
    for inch, count in positions.items():
        x = _x(profile, inch)
        if count == 1:
            shapes += draw(x, VALLEY)
        else:
            shapes += [*draw(x - 5.5, VALLEY), *draw(x + 5.5, VALLEY)]
            shapes.append(Label((x, 14), "×2", 14, color=ACCENT, bold=True))
    for left, right in pairwise(positions):
        shapes += _dimension(_x(profile, left), _x(profile, right), right - left, system)
    return Drawing(360, 110, f"{name}: {' · '.join(row['positions_in'].split())} in", shapes)


def _x(profile: Profile, inch: float) -> float:
    return SHEET_LEFT + inch * SHEET_WIDTH / profile.width_in


def _sheet(profile: Profile) -> Path:
    """Not to scale: every flute has the same shape."""
    corners = [(SHEET_LEFT - 11.7, float(VALLEY))]
    for flute in range(round(profile.width_in / profile.pitch_in)):
        for sixths, y in ((1.1, VALLEY), (1.6, TOP), (4.4, TOP), (4.9, VALLEY)):
            corners.append((_x(profile, (flute + sixths / 6) * profile.pitch_in), y))
    corners.append((SHEET_LEFT + SHEET_WIDTH + 11.7, VALLEY))
    return Path(corners, width=3)


def _dimension(left: float, right: float, inches: float, system: str) -> list[Shape]:
    line = Path([(left, 80), (left, 90), (left, 85), (right, 85), (right, 80), (right, 90)], MUTED)
    middle = ((left + right) / 2, 104)
    if system == "SI":
        return [line, Label(middle, units.show(round(units.convert(inches, "in", "mm")), "mm"), 12)]
    return [line, Label(middle, units.show(inches, "in"), 14)]


def _nail(x: float, surface: float) -> list[Shape]:
    shank = [
        (x - 1.8, surface - 14),
        (x + 1.8, surface - 14),
        (x + 1.8, surface + 14),
        (x, surface + 20),
        (x - 1.8, surface + 14),
    ]
    return [
        Path(shank, None, fill=ACCENT),
        box(x - 4.5, surface - 17, 9, 5, ACCENT),
        box(x - 4.5, surface - 5, 9, 3.5, ACCENT),
    ]


def _screw(x: float, surface: float) -> list[Shape]:
    thread = [(x + (3 if turn % 2 else -3), surface + 2.5 * turn) for turn in range(9)]
    return [box(x - 3, surface - 9, 6, 5, ACCENT), box(x - 5, surface - 4, 10, 3, ACCENT), Path(thread, ACCENT, 2)]


def _weld(x: float, surface: float) -> list[Shape]:
    pool = [(-7, -1), (-4, -6), (4, -6), (7, -1), (3, 7), (-3, 7)]
    return [Path([(x + across, surface + down) for across, down in pool], None, fill=ACCENT)]


IN_SECTION = {"screw": _screw, "weld": _weld}


def connectors(design: BeamDesign) -> Drawing:
    """The top flange from above, with the connectors of three ribs."""
    rows = min(design.per_rib, 3)
    shapes: list[Shape] = [box(0, 10, 360, 90, STEEL)]
    for rib, x in enumerate((60, 180, 300)):
        if design.ribs == "transverse":
            shapes += [Path([(x + side, 0), (x + side, 110)], MUTED, dashed=True) for side in (-42, 42)]
        for row in range(rows):
            y = 10 + 90 * (row + 0.5) / rows
            turn = complex(0, 1) if design.orientation == "across" else complex(1, 0)
            if design.duck_walk:
                turn = complex(0.87, 0.5 if rib % 2 else -0.5)
            elif design.ribs != "transverse" and rib % 2:
                turn = -turn
            scale = 1 if design.orientation == "along" else min(1, 1.6 / rows)
            for left, right, half, fill in (
                (-22, 22, 9, ACCENT),
                (17, 22, 9, INK),
                (-15, -9, 3, "#fff"),
                (2, 8, 3, "#fff"),
            ):
                corners = [
                    complex(a, b) * turn * scale
                    for a, b in ((left, -half), (right, -half), (right, half), (left, half))
                ]
                shapes.append(Path([(x + corner.real, y + corner.imag) for corner in corners], None, fill=fill))
    return Drawing(360, 110, f"{design.per_rib} × {design.connector}", shapes)


def driven_nail(verdict: str, title: str) -> Drawing:
    """A section through a nail that is `under_driven`, `ok` or `over_driven`."""
    head = {"under_driven": 8, "ok": 28, "over_driven": 46}[verdict]
    dent = 7 if verdict == "over_driven" else 0
    lift = 6 if verdict == "under_driven" else 0
    sheet = [
        (0, 56 - lift),
        (32, 56 - lift),
        (38, 56 - lift + dent),
        (72, 56 - lift + dent),
        (78, 56 - lift),
        (110, 56 - lift),
    ]
    washer_top, washer_foot = head + 7, 53 - lift + dent - lift
    washer = [
        (45, washer_top),
        (65, washer_top),
        (67, washer_foot - 4),
        (76, washer_foot - 4 - dent),
        (76, washer_foot - dent),
    ]
    washer += [
        (67, washer_foot),
        (43, washer_foot),
        (34, washer_foot - dent),
        (34, washer_foot - 4 - dent),
        (43, washer_foot - 4),
    ]
    shank = [(51, head), (59, head), (59, head + 54), (55, head + 64), (51, head + 54)]
    shapes: list[Shape] = [
        box(0, 58, 110, 24, STEEL),
        Path([(32, 57), (78, 57), (72, 57 + dent), (38, 57 + dent)], None, fill="#fff"),
        Path([(x, y) for x, y in sheet], width=4),
        Path([(x, y) for x, y in shank], None, fill=ACCENT),
        Path([(x, y) for x, y in washer], None, fill=MUTED),
        box(43, head, 24, 7, ACCENT),
    ]
    return Drawing(110, 112, title, shapes)
