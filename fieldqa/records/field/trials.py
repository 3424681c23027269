"""Where each of a zone's cartridge tests stands: which settings have missed, and whether work is stopped.

A trial is the zone's shots with one nail, tool, thickness and steel, whoever made them. A pass ends it. When its misses
leave no setting to try it is a Stop, which only the engineer's answer to a question about it can end.
"""

from collections.abc import Iterable, Sequence

from fieldqa.engine.catalogue import selection
from fieldqa.engine.install import cartridges, standoff
from fieldqa.engine.install.cartridges import Setting, Trial
from fieldqa.records.storage.rows import Question, Record, TestFastening
from fieldqa.records.storage.store import Store

MISSES = ("under_driven", "over_driven")
# Earlier releases asked about a Stop in these words, and did not store its nail or thickness.
EARLIER_WORDINGS = (
    "No cartridge setting passes the test fastening. What should we do?",
    "Ningún cartucho pasa el disparo de prueba. ¿Qué hacemos?",
)
SHOTS = """SELECT fastener, tool, flange_in, steel, color, power, verdict, reading, made_at, at FROM test_fastenings
           WHERE zone_id = ? AND voided_at IS NULL ORDER BY rowid"""
QUESTIONS = """SELECT fastener, flange_in, at, answered_at FROM questions
               WHERE zone_id = ? AND (fastener IS NOT NULL OR text IN (?, ?)) ORDER BY answered_at"""
MOST_SHOTS_SHOWN = 20


def proves(shot: Record) -> bool:
    """Return whether a shot proves its setting. A colour that is not listed for its nail is never proven."""
    return shot["verdict"] == "ok" and shot["color"] in cartridges.listed_colors(shot["fastener"])


def _is_a_miss(shot: Record) -> bool:
    return shot["verdict"] in MISSES and standoff.tells_of_power(shot["reading"])


def _same_thickness(one_in: float, other_in: float) -> bool:
    return selection.within(one_in, other_in, other_in)


def is_about(question: Record, fastener: str, flange_in: float) -> bool:
    """Return whether one of `stop_questions` asks about this nail and thickness."""
    if question["fastener"] is None:
        return True
    return question["fastener"] == fastener and _same_thickness(question["flange_in"], flange_in)


def stop_questions(store: Store, zone_id: str) -> list[Question]:
    """Return the zone's questions that were asked about a Stop."""
    return store.all(QUESTIONS, zone_id, *EARLIER_WORDINGS)


def _series(shots: Iterable[Record]) -> list[list[Record]]:
    """Group shots by nail, tool, steel and thickness, keeping their order."""
    by_system: dict[tuple[str, str, str], list[list[Record]]] = {}
    for shot in shots:
        groups = by_system.setdefault((shot["fastener"], shot["tool"], shot["steel"]), [])
        for group in groups:
            if _same_thickness(shot["flange_in"], group[0]["flange_in"]):
                group.append(shot)
                break
        else:
            groups.append([shot])
    return [group for groups in by_system.values() for group in groups]


def _trial(misses: Sequence[Record]) -> Trial:
    first = misses[0]
    # A setting that missed again adds nothing but its place at the end.
    latest_first = dict.fromkeys((Setting(shot["color"], shot["power"]), shot["verdict"]) for shot in reversed(misses))
    return Trial(first["fastener"], first["tool"], first["flange_in"], first["steel"], tuple(reversed(latest_first)))


def _answered_at(last_miss: Record, questions: Sequence[Question]) -> str | None:
    """Return when the engineer answered the Stop that began as this miss arrived, if they have."""
    for question in questions:
        asked_since = question["at"] >= last_miss["at"]
        is_its_own = asked_since and is_about(question, last_miss["fastener"], last_miss["flange_in"])
        if is_its_own and question["answered_at"]:
            return question["answered_at"]
    return None


def _standing(series: Sequence[Record], questions: Sequence[Question]) -> Trial | None:
    """Return the trial that one series of shots has left unfinished.

    Shots are taken as they arrived, so that a late one can neither lift a Stop nor bring an answered one back.
    """
    misses: list[Record] = []
    # A pass, or the engineer's answer to a Stop, starts the test afresh. No shot that was made earlier counts.
    began_at = ""
    for shot in series:
        if shot["made_at"] < began_at:
            continue
        if proves(shot):
            began_at = shot["made_at"]
            misses = [miss for miss in misses if miss["made_at"] > began_at]
        elif _is_a_miss(shot):
            misses = sorted([*misses, shot], key=lambda miss: miss["made_at"])
            if not _trial(misses).is_stopped:
                continue
            answered_at = _answered_at(shot, questions)
            if answered_at is None:
                break
            began_at = answered_at
            misses = []
    if not misses:
        return None
    return _trial(misses)


def of_zone(store: Store, zone_id: str, arriving: Record | None = None) -> list[Trial]:
    """Return the zone's unfinished trials. `arriving` is a shot that is about to be stored."""
    shots = store.all(SHOTS, zone_id)
    if arriving:
        shots.append(arriving)
    if not any(map(_is_a_miss, shots)):
        return []
    questions = stop_questions(store, zone_id)
    standing = [_standing(series, questions) for series in _series(shots)]
    return [trial for trial in standing if trial]


def after(store: Store, zone_id: str, shot: Record) -> Trial | None:
    """Return the unfinished trial that an arriving shot belongs to."""
    for trial in of_zone(store, zone_id, shot):
        same_system = (trial.fastener, trial.tool, trial.steel) == (shot["fastener"], shot["tool"], shot["steel"])
        if same_system and _same_thickness(trial.flange_in, shot["flange_in"]):
            return trial
    return None


def shots_behind(store: Store, question: Record) -> list[TestFastening]:
    """Return the latest shots with the nail and thickness that a question asks about, in the order they were made."""
    if not question.get("fastener"):
        return []
    sql = """SELECT * FROM test_fastenings
             WHERE zone_id = ?1 AND fastener = ?2 AND abs(flange_in - ?3) <= ?4 AND voided_at IS NULL
             AND (?5 IS NULL OR at <= ?5) ORDER BY made_at DESC, rowid DESC LIMIT ?6"""
    about = (question["zone_id"], question["fastener"], question["flange_in"], selection.TOLERANCE_IN)
    return store.all(sql, *about, question.get("answered_at"), MOST_SHOTS_SHOWN)[::-1]
