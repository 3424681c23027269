"""Test fastenings: a shot, its stand-off, and the next setting, until one passes and is proven on this site."""

from fractions import Fraction

from fieldqa.engine import design_of
from fieldqa.engine.catalogue import selection
from fieldqa.engine.design.stored import restore
from fieldqa.engine.input import names, parse
from fieldqa.engine.input.fields import Invalid, Quantity, Typed
from fieldqa.engine.install import cartridges
from fieldqa.engine.install.cartridges import Known, Setting
from fieldqa.engine.text import say
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import READ_CARD, WORK, Actor
from fieldqa.records.field import readings
from fieldqa.records.field.intake import Entry, FieldSchema
from fieldqa.records.field.kinds import Kind
from fieldqa.records.project.rules import SettingSchema
from fieldqa.records.release import status
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import Row, Zone
from fieldqa.records.storage.store import Store


class ShotSchema(FieldSchema, SettingSchema):
    flange_in = Quantity(say("Flange thickness"), parse.FLANGE, required=True)
    steel = Typed(say("Steel"), names.steel, hint="Needed where supports of two steels fit.")
    standoff = Quantity(say("Stand-off"), parse.STANDOFF, exact=True, required=True)
    checks = readings.Checks(say("Visual checks"), readings.read_checks, hint="A shot that passes needs all three.")


def _steel(entry: Entry) -> str:
    """The steel of the approved support that the shot was made in."""
    values = entry.values
    fastener, flange = values["fastener"], values["flange_in"]
    supports = [each for each in design_of(entry.revision).supports if each.frame_fastener == fastener]
    if not supports or selection.window_mm(fastener) is None:
        raise Invalid({"fastener": say("The approved design has no such nail.")})
    steels = {each.steel for each in supports if selection.within(flange, each.flange_min_in, each.flange_max_in)}
    if not steels:
        raise Invalid(
            {"flange_in": say("Stop: {fastener} is not approved here for this thickness.", fastener=fastener)}
        )
    if values["tool"] not in selection.tools(fastener, flange):
        raise Invalid(
            {"tool": say("{tool} does not drive {fastener} in this thickness.", tool=values["tool"], fastener=fastener)}
        )
    chosen = steels & {values["steel"]} if values.get("steel") else steels
    if len(chosen) != 1:
        raise Invalid({"steel": say("Say which steel it is: {names}.", names=", ".join(sorted(steels)))})
    return chosen.pop()


def _earlier_shots(entry: Entry, shot: Row) -> list[tuple[Setting, str]]:
    """One test is one person's shots in a zone with the same nail, tool and support, since the last pass."""
    rows = entry.store.each(
        """SELECT color, power, verdict, next_color FROM test_fastenings
           WHERE zone_id = ? AND by_name = ? AND fastener = ? AND tool = ? AND steel = ? AND abs(flange_in - ?) <= ?
           ORDER BY made_at DESC, rowid DESC LIMIT 50""",
        entry.zone["id"],
        entry.actor.name,
        *(shot[key] for key in ("fastener", "tool", "steel", "flange_in")),
        selection.TOLERANCE_IN,
    )
    shots = []
    for row in list(rows):
        if row["next_color"] is None:  # It passed, or ended in a stop.
            break
        shots.append((Setting(row["color"], row["power"]), row["verdict"]))
    return shots[::-1]


def _write(entry: Entry) -> None:
    values = entry.values
    shot = {key: values[key] for key in ("fastener", "tool", "flange_in", "color", "power")} | {"steel": _steel(entry)}
    reading = readings.judge(values, [shot["fastener"]], Fraction(0), single_nail=True)
    verdict, setting = reading["verdict"], Setting(values["color"], values["power"])
    if verdict == "ok" and not readings.counts(reading):
        raise Invalid({"checks": say("The stand-off is right. Now look at the nail and answer the visual checks.")})
    following = None
    if verdict == "failed_visual":
        following = setting  # The power was right; the fault lay elsewhere.
    elif verdict != "ok":
        following = cartridges.next_setting(shot["fastener"], [*_earlier_shots(entry, shot), (setting, verdict)])
    advice = {"next_color": following.color, "next_power": following.power} if following else {}
    entry.add("test_fastenings", shot | advice | {"reading": reading, "verdict": verdict}, say("Made a test fastening"))
    status.start_clock(entry.store, entry.actor, entry.zone, entry.common["made_at"])


SHOT = Kind("test_fastenings", ShotSchema(), WORK, _write, caption="Test fastening", form="shots.new")


def proven(store: Store, project_id: str) -> list[Known]:
    """The latest passing shot of each nail, tool, thickness and steel in the project, newest first."""
    rows = store.each(
        """SELECT fastener, tool, flange_in, steel, color, power, max(made_at) AS latest FROM test_fastenings
           WHERE project_id = ? AND verdict = 'ok' GROUP BY fastener, tool, flange_in, steel ORDER BY latest DESC""",
        project_id,
    )
    return [
        Known(
            row["fastener"],
            row["tool"],
            row["flange_in"],
            row["flange_in"],
            row["steel"],
            Setting(row["color"], row["power"]),
        )
        for row in rows
    ]


def untested(store: Store, zone: Zone, design: Row) -> list[str]:
    """The nails of an inspected zone that have no passing test fastening in it."""
    if not store.value("SELECT 1 FROM inspections WHERE zone_id = ? LIMIT 1", zone["id"]):
        return []
    tested = {
        row["fastener"]
        for row in store.each(
            "SELECT DISTINCT fastener FROM test_fastenings WHERE zone_id = ? AND verdict = 'ok'", zone["id"]
        )
    }
    used = dict.fromkeys(support.frame_fastener for support in restore(design).supports)
    return [name for name in used if selection.window_mm(name) and name not in tested]


def of_zone(store: Store, actor: Actor, zone_id: str, paging: Paging = FIRST) -> Page:
    access.zone(store, actor, zone_id, READ_CARD)
    return page(
        store, paging, "SELECT * FROM test_fastenings WHERE zone_id = ? ORDER BY made_at DESC, rowid DESC", zone_id
    )
