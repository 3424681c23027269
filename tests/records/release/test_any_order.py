"""Every action, by any role, in any order. The rules are checked on the stored rows, not on what the product says."""

import math
from collections import Counter

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from fieldqa.engine import check, load_design
from fieldqa.records.storage.verification import verify
from tests.designs import EXAMPLE, HSN
from tests.site import good, new_id, picture, sha

ROLES = ("engineer", "inspector", "viewer", "installer", "outsider")
PICK, SPACING, YES = st.integers(0, 5), st.sampled_from([10, 14, 24]), st.booleans()
VISITS = st.sampled_from(
    [
        {"readings": good(count=3)},
        {"readings": good(12)},
        {"readings": [{"standoff": 7}] * 10},
        {"readings": good(), "photos": [sha(picture())]},
        {"found": {"sidelap_spacing_in": 14}},
        {"found": {"sidelap_spacing_in": 24}},
        {"checklist": {"layout": "no"}},
        {"problem": "Torn sheet"},
    ]
)
MENDED = {"readings": good(), "found": {"as_designed": True}, "checklist": {"layout": "yes"}, "put_right": True}


def mostly(role):
    return st.sampled_from([*[role] * 12, *ROLES])


class Project(RuleBasedStateMachine):
    def __init__(self, site, seen):
        super().__init__()
        self.site, self.seen = site, seen
        site.rules(sample_count=10)
        self.zone = site.zone()

    def rows(self, table, where="1"):
        return self.site.store.all(
            f"SELECT * FROM {table} WHERE zone_id = ? AND {where} ORDER BY rowid", self.zone["id"]
        )

    def one_of(self, table, pick):
        ids = [row["id"] for row in self.rows(table)] or [new_id()]
        return ids[-1 - pick % len(ids)]

    def stored(self):
        return self.site.store.get("zones", self.zone["id"])

    def act(self, who, method, path, body=None):
        api = self.site.installer(self.zone) if who == "installer" else getattr(self.site, who)
        status = api.send(method, path if path.startswith("/") else f"{self.zone['path']}/{path}", body).status_code
        assert status < 500 and (status >= 400 or who not in ("viewer", "outsider"))

    def record(self, who, kind, values, stale=False):
        common = {"revision": 1 if stale else self.stored()["revision"], "name": "Test installer"}
        self.act(who, "PUT", f"{kind}/{new_id()}", common | values)

    @initialize(released=YES, fault=st.sampled_from([None, None, "found", "repaired"]))
    def begin(self, released, fault):
        """Start from a later stage too, which a few random steps would seldom reach."""
        if released:
            self.complete_and_release("inspector", 10)
        if fault:
            self.inspect("inspector", {"problem": "Torn sheet"}, stale=False)
        if fault == "repaired":
            self.repair("installer", 0)

    @rule(who=mostly("inspector"), count=st.sampled_from([4, 10, 30]))
    def complete_and_release(self, who, count):
        self.site.complete(self.zone, count, revision=self.stored()["revision"])
        self.act(who, "POST", "release")

    @rule(who=mostly("inspector"), visit=VISITS, stale=YES)
    def inspect(self, who, visit, stale):
        self.record(who, "inspections", {"location": "C-4", **visit}, stale)

    @rule(who=mostly("inspector"), visit=st.just(MENDED) | VISITS, pick=PICK)
    def recheck(self, who, visit, pick):
        self.record(
            who, "inspections", {"location": "C-4", "note": "Looked", "recheck": self.one_of("findings", pick), **visit}
        )

    @rule(who=mostly("inspector"), visit=st.just({}) | VISITS, pick=PICK)
    def correct(self, who, visit, pick):
        self.record(
            who,
            "inspections",
            {"location": "C-4", "reason": "Slip", "corrects": self.one_of("inspections", pick), **visit},
        )

    @rule(who=mostly("installer"), pick=PICK)
    def repair(self, who, pick):
        self.record(who, "repairs", {"finding_id": self.one_of("findings", pick), "note": "Done"})

    @rule(who=mostly("installer"))
    def fire_a_test_shot(self, who):
        shot = {"fastener": HSN, "tool": "DX 9-HSN", "flange_in": 0.25, "steel": "A36", "color": "yellow", "power": 2}
        self.record(who, "test_fastenings", shot | {"standoff": 7, "checks": True})

    @rule(who=mostly("installer"), spacing=SPACING, stale=YES)
    def request(self, who, spacing, stale):
        self.record(who, "substitutions", {"changes": {"sidelap_spacing_in": spacing}, "reason": "As laid"}, stale)

    @rule(who=mostly("installer"), pick=PICK)
    def withdraw_request(self, who, pick):
        self.act(
            who, "POST", f"/substitutions/{self.one_of('substitutions', pick)}/withdrawal", {"name": "Test installer"}
        )

    def judgement(self, override):
        return {
            "revision": self.stored()["revision"],
            "override": override,
            "comment": "Judged" if override else "Agreed",
        }

    @rule(who=mostly("engineer"), pick=PICK, approve=YES, override=YES)
    def decide(self, who, pick, approve, override):
        self.act(
            who,
            "POST",
            f"/substitutions/{self.one_of('substitutions', pick)}/decision",
            self.judgement(override) | {"approve": approve},
        )

    @rule(who=mostly("engineer"), pick=PICK, override=YES)
    def accept(self, who, pick, override):
        self.act(who, "POST", f"/findings/{self.one_of('findings', pick)}/acceptance", self.judgement(override))

    @rule(who=mostly("engineer"), spacing=SPACING, override=YES)
    def revise(self, who, spacing, override):
        self.act(who, "PATCH", self.zone["path"], {"design": EXAMPLE | {"sidelap_spacing_in": spacing}})
        self.act(who, "POST", "approve", self.judgement(override))

    @rule(who=mostly("engineer"), count=st.sampled_from([5, 25]), by_area=YES)
    def change_the_sampling(self, who, count, by_area):
        if by_area:
            self.act(who, "PATCH", self.zone["path"], {"area_ft2": 1000 * count})
        else:
            self.act(who, "PATCH", f"/projects/{self.site.project}/rules", {"sample_count": count})

    @rule(who=mostly("inspector"))
    def release(self, who):
        self.act(who, "POST", "release")

    @rule(who=mostly("inspector"), cover=YES)
    def cover_or_withdraw(self, who, cover):
        if cover:
            self.act(who, "PATCH", "dates", {"covered_on": self.stored()["fastened_on"]})
        else:
            self.act(who, "POST", "release/withdrawal", {"reason": "Second thoughts"})

    @invariant()
    def a_released_zone_has_nothing_in_its_way(self):
        zone = self.stored()
        self.seen[zone["status"]] += 1
        assert bool(zone["release_id"]) == (zone["status"] in ("on_hold", "released", "covered"))
        if zone["release_id"]:
            assert self.rows("findings", "status NOT IN ('closed', 'accepted')") == []
            waiting = self.rows("substitutions", "status = 'pending'")
            assert zone["status"] == "covered" or (zone["status"] == "on_hold") == bool(waiting)
            first_looks = self.rows("inspections", "corrected_by IS NULL AND recheck IS NULL")
            readings = [each for row in first_looks for each in row["readings"]]
            least = self.site.store.get("projects", self.site.project)["rules"]["sample_count"]
            required = max(least, math.ceil((zone["area_ft2"] or 0) / 1000)) + 5 * sum(
                each["standoff_mm"] > 9 for each in readings
            )
            assert sum(all(each["checks"].values()) for each in readings) >= required

    @invariant()
    def a_zone_shows_its_unsettled_findings(self):
        unsettled = self.rows("findings", "status NOT IN ('closed', 'accepted')")
        self.seen.update(finding["status"] for finding in unsettled)
        assert (self.stored()["status"] == "findings") == bool(unsettled)

    @invariant()
    def a_failing_design_is_an_override(self):
        revision = self.rows("revisions")[-1]
        if check(load_design(revision["design"]), working=False).status != "pass":
            self.seen["override"] += 1
            assert (revision["override"], revision["comment"]) == (1, "Judged")


def run(site, *, examples, steps):
    """Return how often each status was seen."""
    seen = Counter()
    run_state_machine_as_test(
        lambda: Project(site, seen),
        settings=settings(max_examples=examples, stateful_step_count=steps, phases=[Phase.generate]),
    )
    assert verify(site.store).faults == []
    return seen


def test_no_short_order_of_actions_breaks_a_rule(site):
    seen = run(site, examples=25, steps=12)
    assert {"released", "findings", "open", "repair_reported"} <= seen.keys()


@pytest.mark.sweep
def test_no_order_of_actions_breaks_a_rule(site):
    seen = run(site, examples=150, steps=30)
    assert {"released", "covered", "findings", "ready", "override"} <= seen.keys()
    for table in ("decisions", "repairs", "test_fastenings", "finding_events"):
        assert site.count(table), table
