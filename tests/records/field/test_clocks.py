"""A phone's clock can be wrong when a record is made, when it is sent, or both."""

from datetime import UTC, date, datetime, timedelta

import pytest

from fieldqa.records.storage import history
from fieldqa.records.storage.store import stamp
from tests.senders import shoot
from tests.site import text


def ago(**length):
    return stamp(datetime.now(UTC) - timedelta(**length))


def approved_at(site, zone):
    return site.store.value("SELECT at FROM revisions WHERE zone_id = ?", zone["id"])


@pytest.fixture
def old_zone(site, monkeypatch):
    """Approved ten days ago."""
    with monkeypatch.context() as past:
        past.setattr(history, "now", lambda: ago(days=10))
        return site.zone()


def test_a_clock_40_days_slow_and_corrected_before_sending(site, old_zone):
    record = site.inspect(old_zone, recorded_at=ago(days=40), sent_at=ago())
    assert (record["clock_is_off"], record["made_at"]) == (True, approved_at(site, old_zone))
    assert site.store.get("zones", old_zone["id"])["fastened_on"] == approved_at(site, old_zone)[:10]
    assert "which cannot be right" in text(site.browser("viewer").get(f"/inspections/{record['id']}"))


def test_passing_readings_that_arrive_late_bring_the_cover_by_date_forward(site, old_zone):
    days = []
    for made in (ago(), ago(days=5)):
        site.inspect(old_zone, recorded_at=made, sent_at=ago())
        days.append(date.fromisoformat(site.store.get("zones", old_zone["id"])["cover_by"]))
    assert days[0] - days[1] == timedelta(days=5)


def test_a_shot_with_the_code_is_no_older_than_its_revision(site):
    zone = site.zone()
    shot = shoot(site, zone, recorded_at=ago(days=360))
    assert (shot["clock_is_off"], shot["made_at"]) == (True, approved_at(site, zone))


@pytest.mark.parametrize(
    ("recorded_days", "sent_days", "made_days", "flagged"),
    [(3, 0, 3, False), (43, 40, 3, True), (-40, 0, 0, True), (400, 0, 0, True)],
    ids=["waited", "slow throughout", "fast, then corrected", "reset to another year"],
)
def test_the_best_guess_and_its_flag(site, old_zone, recorded_days, sent_days, made_days, flagged):
    earliest = ago(days=made_days, seconds=1)
    record = site.inspect(old_zone, recorded_at=ago(days=recorded_days), sent_at=ago(days=sent_days))
    assert earliest <= record["made_at"] <= ago(days=made_days, seconds=-1)
    assert record["clock_is_off"] is flagged
