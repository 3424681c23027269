"""Jobs on true roofs. The crew, an honest inspector and an engineer who never overrides act in a random order.

Two things must hold. No zone is released unless what was observed passes, and every sound roof can be released.
"""

import random
from collections import Counter
from contextlib import suppress

from fieldqa.engine import Invalid
from fieldqa.records.accounts import people
from fieldqa.records.accounts.access import Actor
from fieldqa.records.designs import revisions, substitutions, zones
from fieldqa.records.errors import Conflict
from fieldqa.records.field import inspections, intake
from fieldqa.records.findings import acceptance, repairs
from fieldqa.records.release import releases, requirements, sampling, status, waivers
from tests.records.release import inspector, roofs
from tests.site import Site, new_id

SAMPLING_RULES = {"default": {}, "by confidence": {"sample_by_confidence": True}}
MOST_READINGS = 250


class Job:
    def __init__(self, site, seed):
        self.rng, self.store = random.Random(seed), site.store
        self.engineer, self.inspector = (people.actor(site.users[role]) for role in ("engineer", "inspector"))
        design = roofs.a_design(self.rng)
        self.roof = roofs.a_roof(self.rng, design)
        values = {"name": f"Roof {seed} {new_id()}", "design": design, "area_ft2": 5000}
        self.id = zones.create(self.store, self.engineer, site.project, values)[0]["id"]
        revisions.approve(self.store, self.engineer, self.id, {})
        self.crew = Actor("", scanned_zone_id=self.id)
        self.read, self.failed = Counter(), Counter()

    @property
    def zone(self):
        return self.store.get("zones", self.id)

    @property
    def design(self):
        return zones.approved_design(self.store, self.zone)

    def rows(self, table, where):
        return self.store.all(f"SELECT * FROM {table} WHERE zone_id = ? AND {where} ORDER BY rowid", self.id)

    def submit(self, actor, kind, values):
        common = {"revision": self.zone["revision"], "name": "Test installer"}
        return intake.submit(self.store, actor, kind, self.id, new_id(), common | values)[0]

    def inspect(self, **values):
        inspection = self.submit(self.inspector, inspections.INSPECTION, {"location": "C-4", **values})
        if values.keys() == {"readings"}:
            assert self.zone == status.refresh(self.store, self.inspector, self.id), "what the zone keeps is stale"
        return inspection

    def walk(self, thorough=None):
        """Every part's layout, and the checklist."""
        rng, design = self.rng, self.design
        thorough = rng.random() < 0.6 if thorough is None else thorough
        parts = rng.sample(self.roof.parts, len(self.roof.parts))
        for part, found in zip(parts, inspector.layouts(rng, design, parts, thorough=thorough), strict=True):
            nail, taken = inspector.wrong_nail(rng, design, part)
            values = {"found": found | nail, "readings": taken}
            self.read.update(each["fastener"] for each in taken)
            if rng.random() < 0.15:
                mistaken = self.inspect(found={"as_designed": True})
                values |= {"corrects": mistaken["id"], "reason": "Ticked by mistake"}
            self.inspect(**values)
        self.answer(thorough)

    def answer(self, thorough=None):
        keys = [item.key for item in requirements.checklist_of(self.store, self.zone)]
        thorough = self.rng.random() < 0.5 if thorough is None else thorough
        self.inspect(checklist=inspector.answers(self.rng, keys, self.roof, thorough=thorough))

    def take_readings(self):
        """As many as the release page asks for, and no more."""
        while self.read.total() < MOST_READINGS:
            samples = sampling.of_zone(self.store, self.zone)
            wanted = [each.fastener for each in samples.kinds for _ in range(each.required - each.counted)]
            wanted += [samples.kinds[0].fastener] * (samples.total.required - samples.total.counted - len(wanted))
            if not wanted or any(each.held and each.beyond_the_design and each.failed > 3 for each in samples.kinds):
                return
            self.inspect(readings=[self.one_reading(fastener) for fastener in wanted])

    def one_reading(self, fastener):
        bad = self.rng.random() < self.roof.bad_share
        self.read[fastener] += 1
        self.failed[fastener] += bad
        slight = not self.roof.sound and self.rng.random() < 0.01
        return inspector.reading(self.rng, fastener, bad=bad, slight=slight)

    def a_change(self):
        rng, design = self.rng, self.design
        if roofs.is_beam(design):
            return {"connectors": design["connectors"] + rng.choice([-2, -1, 2])}
        count = max(1, roofs.sidelaps_asked(design) + rng.choice([-1, 1, 2]))
        return rng.choice(
            [
                {"sidelaps_per_span": count, "sidelap_spacing_in": None},
                {"gauge": rng.choice([22, 20, 18])},
                {"pattern": rng.choice(["36/7", "36/9"])},
            ]
        )

    def request(self):
        values = {"changes": self.a_change(), "reason": "As delivered", "place": "C-4"}
        with suppress(Invalid):
            self.submit(self.crew, substitutions.SUBSTITUTION, values)

    def revise(self):
        design = self.design
        revised = self.rng.choice([design | self.a_change(), roofs.loaded(design, self.rng.uniform(0.8, 0.99))])
        zones.update(self.store, self.engineer, self.id, {"design": revised})
        with suppress(Invalid, Conflict):
            revisions.approve(self.store, self.engineer, self.id, self.judgement())
            self.build()

    def judgement(self):
        return {"revision": self.zone["revision"], "comment": "Agreed", "acknowledged": True}

    def decide(self):
        for request in self.rows("substitutions", "status = 'pending'"):
            place_only = not self.roof.sound and self.rng.random() < 0.3
            decision = self.judgement() | {"approve": True, "place_only": place_only}
            try:
                substitutions.decide(self.store, self.engineer, request["id"], decision)
            except (Invalid, Conflict):
                with suppress(Conflict):
                    substitutions.decide(self.store, self.engineer, request["id"], decision | {"approve": False})
            else:
                if not place_only:
                    self.build()

    def build(self):
        """After a revision a sound crew brings all its work to it. Another goes on with it, and leaves the rest."""
        part = roofs.built_to(self.design)
        if self.roof.sound:
            self.roof.parts = [part]
        elif part not in self.roof.parts:
            self.roof.parts = [*self.roof.parts[:2], part]

    def unsettled(self):
        return self.rows("findings", "status IN ('open', 'repair_reported')")

    def accept(self):
        for finding in self.unsettled():
            with suppress(Invalid):
                acceptance.accept(self.store, self.engineer, finding["id"], self.judgement())
                self.leave(finding["reading"])
        for sample in sampling.of_zone(self.store, self.zone).kinds:
            with suppress(Invalid, Conflict):
                waiver = {"revision": self.zone["revision"], "fastener": sample.fastener, "comment": "Agreed"}
                waivers.accept(self.store, self.engineer, self.id, waiver)

    def leave(self, reading):
        if reading and inspector.is_bad(reading):
            if roofs.is_beam(self.design):
                self.roof.lost += 1
            else:
                self.roof.left_in.append(reading["fastener"])

    def repair(self):
        """Only the fasteners that were read and failed."""
        for finding in self.unsettled():
            if finding["kind"] == "reading":
                self.submit(self.crew, repairs.REPAIR, {"finding_id": finding["id"], "note": "Set a new one"})
                new = inspector.reading(self.rng, finding["subject"], bad=False, slight=False)
                self.inspect(recheck=finding["id"], readings=[new])

    def count_again(self):
        """A spacing that was only measured is credited with too few, and a sound roof is cleared by counting."""
        if self.roof.sound:
            for finding in self.unsettled():
                self.inspect(recheck=finding["id"], found={"as_designed": True}, note="Counted them")

    def released(self):
        with suppress(Conflict):
            releases.release(self.store, self.inspector, self.id, {})
        if self.zone["status"] != "released":
            return False
        observed = {fastener: self.failed[fastener] / count for fastener, count in self.read.items()}
        weakness = roofs.weakness(self.design, self.roof, observed)
        assert weakness is None, f"Released, but {weakness}"
        unread = {nail for part in self.roof.parts for nail in part.get("nails", ()) if self.read[nail] < 5}
        assert not unread, f"Released with under five of {unread} read"
        return True

    def run(self):
        """Whether the zone ends released."""
        steps = [self.walk, self.take_readings, self.accept]
        others = [self.walk, self.answer, self.request, self.decide, self.revise, self.accept, self.repair]
        steps += self.rng.choices(others, k=self.rng.randint(0, 5))
        self.rng.shuffle(steps)
        ending = [self.decide, self.accept, self.take_readings, self.accept, self.repair, self.answer]
        ending += [lambda: self.walk(thorough=True), self.accept, self.take_readings, self.accept, self.repair]
        ending.append(self.count_again)
        for step in steps:
            step()
            self.released()
        for step in ending:
            if self.released():
                return True
            step()
        released = self.released()
        assert released or not self.roof.sound, list(requirements.blockers(self.store, self.zone))
        return released

    def has_too_many_bad(self):
        """With its layout passing."""
        true = dict.fromkeys(self.read, self.roof.bad_share)
        return not roofs.weakness(self.design, self.roof, {}) and bool(roofs.weakness(self.design, self.roof, true))


def simulate(folder, seeds, failures=None):
    """Counts of the roofs by what they were, and of those released. Each seed takes the next sampling rule.

    It stops at the first job that goes wrong, unless there is a list of `failures` to add that to.
    """
    sites = []
    for name, rules in SAMPLING_RULES.items():
        site = Site(folder / name).staff()
        site.rules(**rules)
        sites.append((name, site))
    made, released = Counter(), Counter()
    for seed in seeds:
        name, site = sites[seed % len(sites)]
        # One transaction, so that the disk is not waited for at each step.
        with site.store.writing():
            job = Job(site, seed)
            try:
                is_released = job.run()
            except AssertionError as error:
                if failures is None:
                    raise AssertionError(f"Seed {seed}: {error}") from None
                failures.append(f"Seed {seed}: {error}")
                continue
        kinds = ["sound" if job.roof.sound else "faulty"]
        if job.has_too_many_bad():
            kinds.append(f"too many bad, {name}")
        made.update(kinds)
        released.update(kinds if is_released else ())
    return made, released
