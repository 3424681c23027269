"""The rules for placing a design's fasteners, as sentences for the crew."""

from fieldqa.engine.catalogue import connections, profiles
from fieldqa.engine.design.model import BeamDesign, DeckDesign, Design
from fieldqa.engine.input import units
from fieldqa.engine.text import say


def instructions(design: Design) -> list[str]:
    return _deck_instructions(design) if isinstance(design, DeckDesign) else _beam_instructions(design)


def _deck_instructions(design: DeckDesign) -> list[str]:
    """Guide §3.5.1.2.3 and §3.5.1.3.2; ESR-2776 §4.2, §5.8, footnotes 2 and 5, Figure 6; ESR-3693 §4.1."""
    notes: list[str] = [
        say("Mark the line of each support. Stay 3/8 in (10 mm) from the toe of the flange."),
        say("On a joist angle, stay within 8 times its thickness of the upright leg."),
        *_end_rules(design),
        say("Stay 5/16 in (8 mm) from a sheet's side edge."),
        say("Lap sheet ends 2 in (51 mm) or more, and press every layer tight before fastening."),
        say("Along edges parallel to the flutes, set at least as many fasteners as there are sidelap connectors."),
        *_sidelap_rules(design),
    ]
    fasteners = [connections.fastener(name) for name in design.fasteners]
    if any(fastener.kind == "screw" for fastener in fasteners):
        notes.append(say("Frame screws must be long enough to show three threads under the support."))
    notes += _tool_rules(design)
    if design.exposed:
        notes.append(say("This deck stays exposed: seal or paint every fastener head."))
        notes += [
            say("{fastener} may take an {cap} cap.", fastener=one.name, cap=one.cap) for one in fasteners if one.cap
        ]
    return notes + _material_rules(design)


def _sidelap_rules(design: DeckDesign) -> list[str]:
    profile, sidelap = profiles.named(design.deck), connections.sidelaps().get(design.sidelap)
    notes: list[str] = []
    if design.sidelap_spacing_in:
        notes.append(say("Set the first sidelap connector half a spacing from the support."))
    elif design.sidelaps_per_span:
        notes.append(say("Space the sidelap connectors evenly between the supports."))
    if profile and profile.interlocked:
        notes.append(say("Engage the seam fully before you connect it."))
        notes.append(say("At each support, fasten on both sides of the interlocking lap."))
    if sidelap and sidelap.kind == "screw":
        notes.append(say("Sidelap screws must show three threads past the lower sheet."))
        notes += [profile.screw_rule] if profile and profile.screw_rule else []
    if sidelap and sidelap.rule:
        notes.append(sidelap.rule)
    return notes


def _tool_rules(design: Design) -> list[str]:
    notes: list[str] = []
    for tool in (tool for name in design.fasteners for tool in connections.fastener(name).tools):
        if tool.least_flute_in:
            least = units.both(tool.least_flute_in, "in")
            notes.append(say("{tool} needs flutes {least} wide or more.", tool=tool.name, least=least))
        if tool.calibre:
            notes.append(say("{tool} takes {calibre} cartridges.", tool=tool.name, calibre=tool.calibre))
    return notes


def _material_rules(design: DeckDesign) -> list[str]:
    """ESR-2776 §3.3, §7.1 and the FBC supplement; ESR-3693 §3.2 and §7."""
    products = [connections.fastener(name) for name in design.fasteners]
    marks = {
        product.name: product.mark for product in (*products, connections.sidelaps().get(design.sidelap)) if product
    }
    notes: list[str] = [
        say("{product} has an H on its head, and {report} on its box.", product=name, report=report)
        for name, report in marks.items()
        if report
    ]
    if design.hurricane_zone and design.gauge >= 22:
        notes.append(say("In this hurricane zone the deck must be galvanized to G90."))
    elif any(product.mark for product in products):
        notes.append(
            say("The deck is galvanized to G60 or more, or is phosphatized, unless the drawings ask for more.")
        )
    return notes


def _end_rules(design: DeckDesign) -> list[str]:
    rules = [connections.fastener(support.frame_fastener).end_rule for support in design.supports]
    own = [rule for rule in dict.fromkeys(rules) if rule]
    if all(rules):
        return own
    return [say("From a sheet's end stay 1 in (25 mm), or 1/2 in (13 mm) with two fasteners in a flute."), *own]


def _beam_instructions(design: BeamDesign) -> list[str]:
    """X-HVB guide §2.3 and §5; ETA-15/0876 Annexes B1 and B5 to B8."""
    notes: list[str] = [say("Drive two nails in every connector. A DX 76 PTR needs the HVB fastener guide and piston.")]
    notes += _tool_rules(design)
    if design.duck_walk:
        notes.append(say("Set the connectors on the beam's centre line, angled left and right in turn (duck walk)."))
    elif design.ribs != "transverse":
        notes.append(say("Set the connectors along the beam, facing each other."))
    if design.duck_walk:
        notes.append(say("Under an even load, point the heads at the nearest support."))
    elif design.ribs == "transverse":
        notes.append(say("In narrow or stiffened ribs, use the side of the rib nearer the beam's support."))
    elif design.ribs == "parallel":
        notes.append(say("Centre the connectors in the rib. If the deck's shape prevents it, split the deck."))
    if design.per_rib > 1:
        notes += _gaps(design)
    if design.ribs != "none":
        notes.append(say("The sheet must lie tight on the flange under each connector."))
    if spacing := _spacing(design):
        notes.append(spacing)
    notes.append(say("Take the other spacings from the drawings."))
    return notes


def _spacing(design: BeamDesign) -> str | None:
    """Along the beam."""
    ribs = design.ribs_in_a_shear_span
    if ribs and design.rib_pitch_mm and design.groups <= ribs:
        spacing_mm = ribs // design.groups * design.rib_pitch_mm
    elif design.shear_span_mm and design.ribs != "transverse":
        spacing_mm = design.shear_span_mm / design.groups
    else:
        return None
    return say("Along the beam, set them every {spacing} mm.", spacing=int(spacing_mm))


def _gaps(design: BeamDesign) -> list[str]:
    """Between connectors that stand side by side."""
    notes: list[str] = []
    if design.ribs == "none":
        notes.append(say("Keep rows 50 mm apart or more."))
    if design.orientation == "across":
        wide_rib = (design.rib_width_mm or 0) >= 1.8 * (design.rib_height_mm or 1)
        if design.per_rib == 3 and wide_rib:
            notes.append(say("Keep connectors in one rib 50 mm apart or more."))
        else:
            notes.append(say("Keep connectors in one rib 100 mm apart or more."))
    return notes
