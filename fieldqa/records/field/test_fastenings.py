"""Test fastenings: a shot, its stand-off, and the next setting, until one passes and is proven on this site."""

from fractions import Fraction

from fieldqa.engine.catalogue import selection
from fieldqa.engine.design.stored import restore
from fieldqa.engine.input import names, parse
from fieldqa.engine.input.fields import Invalid, Quantity, Typed
from fieldqa.engine.install import cartridges, standoff
from fieldqa.engine.install.cartridges import Known, Setting
from fieldqa.engine.text import say
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import OVERSEE, READ_CARD, WORK, Actor
from fieldqa.records.field import readings, trials
from fieldqa.records.field.intake import Entry, FieldSchema
from fieldqa.records.field.kinds import Kind
from fieldqa.records.project.rules import SettingSchema
from fieldqa.records.release import releases, status
from fieldqa.records.storage import history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import TEST_FASTENINGS, ZONES, Row, TestFastening, Zone
from fieldqa.records.storage.statuses import SHOT_MISSED, SHOT_PASSED
from fieldqa.records.storage.store import IN_USE, Store

PROVEN = f"""SELECT zone_id, fastener, tool, flange_in, steel, color, power, verdict,
                   json_extract(reading, '$.standoff_mm') AS standoff_mm
    FROM test_fastenings AS passed WHERE project_id = ?1 AND {SHOT_PASSED} AND voided_at IS NULL AND {IN_USE}
    AND NOT EXISTS (
        SELECT 1 FROM test_fastenings AS missed
        WHERE project_id = ?1 AND {SHOT_MISSED} AND voided_at IS NULL
        AND (fastener, tool, color, power) = (passed.fastener, passed.tool, passed.color, passed.power)
        AND steel = passed.steel AND abs(flange_in - passed.flange_in) <= ?2
        AND (made_at, rowid) > (passed.made_at, passed.rowid)
        AND json_extract(reading, '$.checks.placed') IS NOT 0 AND json_extract(reading, '$.checks.clamped') IS NOT 0)
    ORDER BY made_at DESC, rowid DESC"""


class ShotSchema(FieldSchema, SettingSchema):
    flange_in = Quantity(say("Flange thickness"), parse.FLANGE, required=True)
    steel = Typed(say("Steel"), names.steel, hint="Needed where supports of two steels fit.")
    standoff = Quantity(say("Stand-off"), parse.STANDOFF, exact=True, required=True)
    checks = readings.Checks(say("Visual checks"), readings.read_checks, hint="A shot that passes needs all three.")


def _steel(entry: Entry) -> str:
    """Return the steel of the approved support that the shot was made in, or refuse a shot that fits none."""
    values = entry.values
    fastener, flange = values["fastener"], values["flange_in"]
    supports = [each for each in entry.design.supports if each.frame_fastener == fastener]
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
    chosen = steels
    if values.get("steel"):
        chosen = steels & {values["steel"]}
    if len(chosen) != 1:
        raise Invalid({"steel": say("Say which steel it is: {names}.", names=", ".join(sorted(steels)))})
    return chosen.pop()


def _advice(entry: Entry, shot: Row) -> Row:
    """Return the columns that name the next step on the dial. There is none after a pass or under a Stop."""
    if shot["verdict"] == "ok":
        return {}
    trial = trials.after(entry.store, entry.zone["id"], entry.common | shot)
    if trial and trial.is_stopped:
        return {}
    # A failed visual check says nothing against the power.
    following: Setting | None = Setting(shot["color"], shot["power"])
    if shot["verdict"] != "failed_visual":
        misses = [(Setting(shot["color"], shot["power"]), shot["verdict"])]
        following = cartridges.next_setting(shot["fastener"], trial.misses if trial else misses)
    if following is None:
        return {}
    return {"next_color": following.color, "next_power": following.power}


def _write(entry: Entry) -> None:
    values = entry.values
    shot = {key: values[key] for key in ("fastener", "tool", "flange_in", "color", "power")}
    shot["steel"] = _steel(entry)
    reading = readings.judge(values, [shot["fastener"]], Fraction(0), single_nail=True)
    if not standoff.tells_of_power(reading):
        reading["verdict"] = "failed_visual"
    if reading["verdict"] == "ok" and not readings.counts(reading):
        raise Invalid({"checks": say("The stand-off is right. Now look at the nail and answer the visual checks.")})
    shot |= {"reading": reading, "verdict": reading["verdict"]}
    entry.add("test_fastenings", shot | _advice(entry, shot), say("Made a test fastening"))
    status.start_clock(entry.store, entry.actor, entry.zone, entry.common["made_at"], entry.project)


SHOT = Kind("test_fastenings", ShotSchema(), WORK, _write, caption="Test fastening", forms=("shots.new",))


def _middle_mm(fastener: str) -> float:
    return float(sum(selection.window_mm(fastener) or ())) / 2


def proven(store: Store, project_id: str, zone_id: str | None = None) -> list[Known]:
    """Return each setting that passed and that nothing has disproved.

    The zone's own come first, the newest leading. Those of other zones follow, led by the nearest to mid-window.
    """
    rows = [row for row in store.all(PROVEN, project_id, selection.TOLERANCE_IN) if trials.proves(row)]
    own = [row for row in rows if row["zone_id"] == zone_id]
    others = [row for row in rows if row["zone_id"] != zone_id]
    others.sort(key=lambda row: abs(row["standoff_mm"] - _middle_mm(row["fastener"])))
    best: dict[tuple[object, ...], Known] = {}
    for row in own + others:
        setting = Setting(row["color"], row["power"])
        proof = (row["fastener"], row["tool"], row["flange_in"], row["flange_in"], row["steel"], setting)
        if proof in best:
            continue
        elsewhere = None
        if row["zone_id"] != zone_id:
            elsewhere = store.get(ZONES, row["zone_id"])["name"]
        best[proof] = Known(*proof, elsewhere)
    return list(best.values())


def void(store: Store, actor: Actor, record_id: str, raw: object) -> TestFastening:
    """Void a shot that was entered by mistake. It stays on record, but no advice rests on it."""
    with store.writing():
        shot = access.record(store, actor, TEST_FASTENINGS, record_id, OVERSEE)
        columns = releases.voiding(actor, raw)
        if shot["voided_at"]:
            return shot
        shot = history.change(store, actor, TEST_FASTENINGS, shot["id"], columns, say("Voided a test fastening"))
        status.refresh(store, actor, shot["zone_id"])
        return shot


def untested(store: Store, zone: Zone, design: Row) -> list[str]:
    """Return the nails of an inspected zone that have no passing test fastening in that zone."""
    if not store.value("SELECT 1 FROM inspections WHERE zone_id = ? LIMIT 1", zone["id"]):
        return []
    sql = f"SELECT fastener FROM test_fastenings WHERE zone_id = ? AND {SHOT_PASSED} AND voided_at IS NULL"
    tested = {row["fastener"] for row in store.each(sql, zone["id"])}
    used = dict.fromkeys(support.frame_fastener for support in restore(design).supports)
    return [name for name in used if selection.window_mm(name) and name not in tested]


def of_zone(store: Store, actor: Actor, zone_id: str, paging: Paging = FIRST) -> Page:
    access.zone(store, actor, zone_id, READ_CARD)
    sql = "SELECT * FROM test_fastenings WHERE zone_id = ? AND voided_at IS NULL ORDER BY made_at DESC, rowid DESC"
    return page(store, paging, sql, zone_id)
