"""What a zone's readings show of each frame fastener, and whether there are enough of them."""

from collections import Counter, defaultdict
from typing import NamedTuple

from fieldqa.engine.advice import shares
from fieldqa.engine.install import standoff
from fieldqa.records.designs import as_built
from fieldqa.records.designs.as_built import AsBuilt
from fieldqa.records.field import readings
from fieldqa.records.project import rules
from fieldqa.records.project.rules import Rules
from fieldqa.records.storage.rows import Row, Waiver, Zone
from fieldqa.records.storage.statuses import FINDING_ACCEPTED, FINDING_OF_A_READING
from fieldqa.records.storage.store import Store

LEAST_OF_A_KIND = 5
# A re-check looks where a fault was known, so it says nothing of the unread fasteners.
FIRST_LOOK = "inspections.zone_id = ? AND made_at >= ? AND corrected_by IS NULL AND recheck IS NULL"
STATEMENTS = """SELECT made_at, found FROM inspections INDEXED BY inspections_on_samples
                WHERE zone_id = ? AND speaks_of_sample AND corrected_by IS NULL ORDER BY made_at, rowid"""


class Sample(NamedTuple):
    fastener: str
    # The readings that count toward the sample, which are those with their visual checks.
    counted: int
    failed: int
    # The counted readings, plus those that failed and had no visual checks.
    read: int
    required: int
    all_read: bool
    tolerable_share: float | None
    # The failed share above which the zone goes to the engineer.
    limit: float
    waiver: Waiver | None = None

    @property
    def failed_share(self) -> float:
        return self.failed / self.read if self.read else 0

    @property
    def bad_share_upper(self) -> float:
        return shares.bad_share_upper(self.failed, self.read)

    @property
    def beyond_the_design(self) -> bool:
        """Whether the design is not known to bear this share of failures. Accepting it is then an override."""
        return self.tolerable_share is None or self.failed_share > self.tolerable_share

    @property
    def inconclusive(self) -> bool:
        """Whether the sample is too small to rule out more bad fasteners than the design tolerates."""
        if self.all_read or self.tolerable_share is None:
            return False
        return self.bad_share_upper > self.tolerable_share

    @property
    def over_the_limit(self) -> bool:
        return self.failed_share > self.limit + 1e-12

    @property
    def held(self) -> bool:
        return self.over_the_limit and self.waiver is None


class Sampling(NamedTuple):
    taken: int
    counted: int
    failed: int
    required: int


class Samples(NamedTuple):
    total: Sampling
    kinds: list[Sample]
    # When the whole zone was last reworked. Sampling starts again from there.
    since: str


def _statements(store: Store, zone: Zone) -> tuple[str, set[str]]:
    """Return the time of the zone's last rework, and the fasteners of which every one has been read since."""
    since = ""
    all_read: set[str] = set()
    for row in store.each(STATEMENTS, zone["id"]):
        if row["found"].get("reworked"):
            since = row["made_at"]
            all_read = set()
        if fastener := row["found"].get("all_read"):
            all_read.add(fastener)
    return since, all_read


def _tallies(store: Store, zone: Zone, since: str) -> dict[str, Counter[str]]:
    """Return each fastener's counts of readings since a time. A slight miss that was accepted is not a failure."""
    sql = f"SELECT tally, count(*) AS times FROM inspections WHERE {FIRST_LOOK} GROUP BY tally"
    groups: list[Row] = store.all(sql, zone["id"], since)
    # Rows of the first format have no tally.
    if any(group["tally"] is None for group in groups):
        groups = [group for group in groups if group["tally"]]
        sql = f"SELECT readings FROM inspections WHERE {FIRST_LOOK} AND tally IS NULL"
        for row in store.each(sql, zone["id"], since):
            groups.append({"tally": readings.tally(row["readings"]), "times": 1})
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for group in groups:
        for fastener, counts in group["tally"].items():
            for key, count in counts.items():
                totals[fastener][key] += count * group["times"]
    if any(counts["failed"] for counts in totals.values()):
        for fastener in _let_stand(store, zone, since):
            totals[fastener]["failed"] -= 1
    return totals


def _let_stand(store: Store, zone: Zone, since: str) -> list[str]:
    """Return the fastener of each slight miss that the engineer accepted."""
    # CROSS makes SQLite start from the few findings, not from every inspection.
    sql = f"""SELECT reading FROM findings CROSS JOIN inspections ON inspections.id = inspection_id
              WHERE findings.zone_id = ? AND {FINDING_ACCEPTED} AND {FINDING_OF_A_READING} AND NOT findings.override
              AND {FIRST_LOOK}"""
    fasteners = []
    for row in store.each(sql, zone["id"], zone["id"], since):
        reading = row["reading"]
        if reading["verdict"] in standoff.FAILURES and standoff.is_slight_miss(reading):
            fasteners.append(reading["fastener"])
    return fasteners


def _waiver(store: Store, zone: Zone, sample: Sample, since: str) -> Waiver | None:
    """Return the engineer's acceptance of this sample, if one still holds.

    It holds while the counts are no worse than those accepted, and the design tolerates no less than it did.
    """
    sql = "SELECT * FROM waivers WHERE zone_id = ? AND subject = ? AND at >= ? ORDER BY rowid DESC"
    given: list[Waiver] = store.all(sql, zone["id"], sample.fastener, since)
    for waiver in given:
        failed = waiver["failed"] or 0
        read = waiver["read"] or 0
        has_more_failures = sample.failed > failed
        has_a_larger_share = sample.failed * read > failed * sample.read
        if has_more_failures or has_a_larger_share:
            continue
        bears_as_much = (sample.tolerable_share or 0) >= (waiver["tolerable_share"] or 0)
        if not sample.beyond_the_design or (waiver["override"] and bears_as_much):
            return waiver
    return None


def _sample(fastener: str, counts: Counter[str], least: int, built: AsBuilt, own: Rules, *, all_read: bool) -> Sample:
    counted, failed = counts["counted"], counts["failed"]
    read = counted + counts["failed_unchecked"]
    tolerable = built.tolerable_share(fastener)
    required = least + failed * own.values["sample_per_failure"]
    if own.values["sample_by_confidence"] and tolerable is not None:
        required = max(required, shares.readings_for_confidence(failed, tolerable))
    if all_read:
        # Where a nail was found in another's place, there may be none at all of one of them.
        may_be_none = len(built.supports) > len(built.design.supports)
        existing = read if may_be_none else max(read, 1)
        required = min(required, existing)
    limit = own.values["failure_limit_percent"] / 100
    if tolerable is not None:
        limit = min(limit, tolerable)
    return Sample(fastener, counted, failed, read, required, all_read, tolerable, limit)


def of_zone(store: Store, zone: Zone, own: Rules | None = None) -> Samples:
    """Return the zone's sample of each fastener, and the totals. `own` is the project's rules, if they are at hand."""
    own = own or rules.of_zone(store, zone)
    for_the_zone = own.required(zone["area_ft2"], 0)
    if not zone["revision"]:
        return Samples(Sampling(0, 0, 0, for_the_zone), [], "")
    built = as_built.of_zone(store, zone)
    since, all_read = _statements(store, zone)
    tallies = _tallies(store, zone, since)
    fasteners = built.fasteners
    least = LEAST_OF_A_KIND
    if len(fasteners) <= 1:
        least = max(least, for_the_zone)
    kinds = []
    for name in fasteners:
        sample = _sample(name, tallies[name], least, built, own, all_read=name in all_read)
        if sample.over_the_limit:
            sample = sample._replace(waiver=_waiver(store, zone, sample, since))
        kinds.append(sample)
    required = sum(sample.required for sample in kinds)
    unread = [sample for sample in kinds if not sample.all_read]
    if unread:
        failures = sum(sample.failed for sample in unread)
        required = max(required, own.required(zone["area_ft2"], failures))
    total = Sampling(
        taken=sum(counts["taken"] for counts in tallies.values()),
        counted=sum(sample.counted for sample in kinds),
        failed=sum(sample.failed for sample in kinds),
        required=required,
    )
    return Samples(total, kinds, since)


def is_held(store: Store, zone: Zone, own: Rules) -> bool:
    """Return whether too many failures have sent the zone to the engineer."""
    sql = "SELECT 1 FROM inspections WHERE zone_id = ? AND corrected_by IS NULL AND failed LIMIT 1"
    if not store.value(sql, zone["id"]):
        return False
    return any(sample.held for sample in of_zone(store, zone, own).kinds)
