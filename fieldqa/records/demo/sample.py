"""The demo's sample warehouse. Everything in it is made up, and is made through the same functions as real data."""

import hashlib
import random
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from fieldqa.records import formats
from fieldqa.records.accounts import members, people
from fieldqa.records.accounts.access import OPERATOR, Actor
from fieldqa.records.demo import sample_images
from fieldqa.records.designs import revisions, substitutions, zones
from fieldqa.records.field import checklist, inspections, intake, questions, test_fastenings
from fieldqa.records.field.kinds import Kind
from fieldqa.records.findings import acceptance, findings, repairs
from fieldqa.records.pictures import photos
from fieldqa.records.project import plans, projects, voiding
from fieldqa.records.release import exposure, releases
from fieldqa.records.storage.rows import Project, Row, Zone
from fieldqa.records.storage.store import Store

ACCOUNTS = ("engineer", "inspector", "viewer", "administrator")
JOISTS = {
    "name": "Joists",
    "frame_fastener": "X-HSN 24",
    "flange_min_in": "3/16",
    "flange_max_in": "3/8",
    "steel": "A36",
}
BEAMS = {"name": "Beams", "frame_fastener": "X-ENP-19", "flange_min_in": "1/4", "flange_max_in": "3/4", "steel": "A992"}
ROOF = {"deck": "B", "deck_fu_ksi": 65, "span_ft": 6, "spans": 3, "sidelap": "S-SLC 02", "method": "ASD"}
FIELD = ROOF | {
    "gauge": 22,
    "supports": [JOISTS],
    "pattern": "36/4",
    "sidelap_spacing_in": 24,
    "loads": [{"type": "wind", "shear_plf": 300, "uplift_psf": 20}],
    "min_stiffness_kip_in": 15,
}
PERIMETER = ROOF | {
    "gauge": 20,
    "supports": [JOISTS, BEAMS],
    "pattern": "36/7",
    "sidelap_spacing_in": 12,
    "loads": [{"type": "wind", "shear_plf": 600, "uplift_psf": 30}, {"type": "seismic", "shear_plf": 800}],
    "min_stiffness_kip_in": 15,
}
CANOPY = ROOF | {
    "gauge": 18,
    "span_ft": 5.5,
    "supports": [BEAMS],
    "pattern": "36/9",
    "sidelap_spacing_in": 6,
    "exposed": True,
    "loads": [{"type": "wind", "shear_plf": 1250, "uplift_psf": 45}, {"type": "seismic", "shear_plf": 1400}],
}
ANNEX = {
    "deck": "B",
    "gauge": 22,
    "deck_fu_ksi": 45,
    "span_ft": 6,
    "spans": 3,
    "supports": [JOISTS | {"frame_fastener": "arc spot weld", "weld_diameter_in": "5/8"}],
    "pattern": "36/4",
    "end_pattern": "36/7",
    "sidelap": "#10",
    "sidelaps_per_span": 2,
    "edge_spacing_in": 12,
    "method": "ASD",
    "loads": [{"type": "wind", "shear_plf": 200}],
    "notes": "Weld at 6 in to the braced frame on line 9.",
}
SCREWED = FIELD | {
    "supports": [{"name": "Purlins", "frame_fastener": "#12", "flange_min_in": "1/8", "steel": "A36"}],
    "span_ft": 5,
    "pattern": "36/7",
    "sidelap": "#10",
    "loads": [{"type": "wind", "shear_plf": 250, "uplift_psf": 20}],
}
FLOOR = ROOF | {
    "deck": "composite 2x12",
    "gauge": 20,
    "span_ft": 8,
    "supports": [BEAMS],
    "pattern": "36/4",
    "sidelap": "#10",
    "sidelap_spacing_in": 24,
    "concrete": {"strength_psi": 3000, "cover_in": 3, "unit_weight_pcf": 145, "perimeter_fasteners_per_ft": 2},
    "loads": [{"type": "wind", "shear_plf": 1500}],
}
MEZZANINE = {
    "kind": "beam",
    "connector": "X-HVB 110",
    "orientation": "along",
    "per_rib": 2,
    "connectors": 36,
    "shear_spans": 16,
    "flange_min_mm": 10,
    "flange_max_mm": 15,
    "steel": "S355",
    "concrete_class": "C25/30",
    "slab_mm": 120,
    "ribs": "transverse",
    "rib_height_mm": 51,
    "rib_width_mm": 114,
    "sheet_mm": 1,
    "shear_kn": 900,
}
REPORT = {
    "kind": "daily",
    "weather": "Dry, light wind",
    "hours": "7:30 to 14:00",
    "narrative": "The deck foreman walked the north perimeter with me, and has the list of repairs.",
    "certification": "Sample certificate 0001",
}
ZONES = {
    "North perimeter": (PERIMETER, 5760),
    "South perimeter": (PERIMETER, 9600),
    "West field": (FIELD, 14400),
    "East field": (FIELD, 14400),
    "NW corner": (PERIMETER, 1920),
    "NE corner": (PERIMETER, 1920),
    "Stair roof": (FIELD, 600),
    "Office mezzanine": (MEZZANINE, 2400),
    "Annex roof": (ANNEX, 3000),
    "Pump house": (SCREWED, 800),
    "Office floor": (FLOOR, 2400),
    "Dock canopy": (CANOPY, 2400),
}


@dataclass(frozen=True)
class Site:
    store: Store
    people: dict[str, Actor]
    project: Project
    zones: dict[str, Zone]

    def submit(self, role: str, kind: Kind, zone_name: str, values: Row, *, photo: bool = False) -> Any:
        zone_id = self.zones[zone_name]["id"]
        actor = self.people.get(role) or Actor("", scanned_zone_id=zone_id)
        signed = {"revision": self.store.get("zones", zone_id)["revision"]} | (
            {} if actor.user_id else {"name": "Sample installer"}
        )
        pictures = {
            hashlib.sha256(content).hexdigest(): content for content in ([sample_images.fastener()] if photo else [])
        }
        values = signed | values | {"photos": list(pictures)}
        record, _ = intake.submit(self.store, actor, kind, zone_id, formats.new_id(), values)
        for sha256, content in pictures.items():
            photos.receive(self.store, actor, kind.table, record["id"], sha256, content)
        return record


def email(role: str) -> str:
    return f"{role}@example.com"


def build(store: Store) -> None:
    with store.writing():
        site = _set_up(store)
        _draw_plan(site)
        _test(site)
        _request_changes(site)
        _inspect(site)
        _ask(site)
        _void_a_stray_zone(site)


def _set_up(store: Store) -> Site:
    cast = {
        role: people.actor(
            people.create(store, OPERATOR, email=email(role), name=f"Sample {role}", admin=role == "administrator")
        )
        for role in ACCOUNTS
    }
    engineer = cast["engineer"]
    details = {
        "name": "Sample warehouse",
        "site": "Lot 4, Sample Logistics Park",
        "permit": "SAMPLE-0001",
        "time_zone": "America/Chicago",
        "agency": "Sample inspection agency",
        "contractor": "Sample deck contractor",
        "code_edition": "2024",
    }
    project, _ = projects.create(store, engineer, details, sample=True)
    for role in ("inspector", "viewer"):
        members.put(store, engineer, project["id"], {"email": email(role), "role": role})
    made = {}
    for name, (design, area) in ZONES.items():
        values = {"name": name, "design": design, "area_ft2": area, "drawing_ref": "S-201"}
        made[name], _ = zones.create(store, engineer, project["id"], values)
        if design is not CANOPY:
            revisions.approve(store, engineer, made[name]["id"], {})
    return Site(store, cast, project, made)


def _draw_plan(site: Site) -> None:
    engineer = site.people["engineer"]
    plan, _ = plans.add(site.store, engineer, site.project["id"], {"name": "S-201 Roof framing"}, sample_images.plan())
    for name, (left, top, right, bottom) in sample_images.ZONES.items():
        corners = [[left, top], [right, top], [right, bottom], [left, bottom]]
        plans.outline(site.store, engineer, site.zones[name]["id"], {"plan_id": plan["id"], "outline": corners})


def _test(site: Site) -> None:
    joist = {"fastener": "X-HSN 24", "tool": "DX 9-HSN", "flange_in": "3/16", "color": "yellow", "checks": True}
    for zone, power, mm in (
        ("West field", 1, 9.8),
        ("West field", 2, 7.6),
        ("North perimeter", 2, 7.2),
        ("East field", 2, 7.4),
    ):
        site.submit(
            "installer",
            test_fastenings.SHOT,
            zone,
            joist | {"power": power, "standoff": mm},
            photo=zone == "North perimeter",
        )


def _inspect(site: Site) -> None:
    scatter, inspector = random.Random(1), site.people["inspector"]

    def readings(
        count: int, mean_mm: float, spread_mm: float, fastener: str = "X-HSN 24", tool: str = "DX 9-HSN"
    ) -> list[Row]:
        standoffs = (round(mean_mm + scatter.uniform(-spread_mm, spread_mm), 1) for _ in range(count))
        return [{"standoff": mm, "fastener": fastener, "tool": tool, "checks": True} for mm in standoffs]

    def inspect(zone: str, location: str, taken: list[Row], *, photo: bool = False, **more: object) -> Any:
        return site.submit(
            "inspector", inspections.INSPECTION, zone, {"location": location, "readings": taken, **more}, photo=photo
        )

    done = {item.key: "yes" for item in (*checklist.EVERY_ZONE, *checklist.DECK_ONLY)}
    as_designed, plan_id = {"as_designed": True}, site.store.value("SELECT id FROM plans")
    on_beams = readings(5, 9, 0.5, "X-ENP-19", "DX 9-ENP")
    inspect("West field", "B-2 to D-4", readings(16, 7, 1.2), found=as_designed, checklist=done)
    releases.release(site.store, inspector, site.zones["West field"]["id"], {})
    fastened = exposure.local_day(site.project) - timedelta(days=80)
    releases.set_dates(site.store, inspector, site.zones["West field"]["id"], {"fastened_on": fastened.isoformat()})
    inspect("Stair roof", "G-1", readings(10, 7, 1), found=as_designed, checklist=done)
    releases.release(site.store, inspector, site.zones["Stair roof"]["id"], {})
    hatch = {"changes": {"sidelap": "#12"}, "reason": "The sheet at the hatch was relaid.", "place": "The hatch"}
    site.submit("installer", substitutions.SUBSTITUTION, "Stair roof", hatch)
    taken = readings(39, 7, 1) + readings(1, 9.7, 0) + on_beams
    missed = inspect("NW corner", "A-1", taken, found=as_designed, checklist=done)
    (finding,) = findings.of_inspection(site.store, missed)
    site.submit("installer", repairs.REPAIR, "NW corner", {"finding_id": finding["id"], "note": "Set a new nail."})
    inspect("NW corner", "A-1", readings(1, 7, 0.5), recheck=finding["id"])
    taken = readings(15, 7, 1) + readings(1, 9.1, 0) + on_beams
    slight = inspect("NE corner", "A-9", taken, found=as_designed, checklist=done)
    reason = {"revision": 2, "comment": "A slight miss, and all three visual checks pass."}
    acceptance.accept(site.store, site.people["engineer"], findings.of_inspection(site.store, slight)[0]["id"], reason)
    releases.release(site.store, inspector, site.zones["NE corner"]["id"], {})
    today = exposure.local_day(site.project).isoformat()
    releases.set_dates(site.store, inspector, site.zones["NE corner"]["id"], {"covered_on": today})
    inspect("East field", "B-6 to D-8", readings(6, 7, 0.6) + readings(5, 8.4, 0.3), found=as_designed)
    inspect("South perimeter", "F-2 to F-5", readings(6, 7, 1), found={"as_designed": True, "sidelaps_per_span": 4})
    inspect(
        "North perimeter",
        "A-3 to A-5",
        readings(12, 6.9, 1) + readings(6, 9, 0.5, "X-ENP-19", "DX 9-ENP"),
        found=as_designed,
    )
    low = inspect(
        "North perimeter", "A-3", [readings(1, 4.2, 0)[0] | {"checks": "washer"}], told="Deck foreman, on the spot"
    )
    repair = {
        "finding_id": findings.of_inspection(site.store, low)[0]["id"],
        "note": "Set a new nail 2 in along the joist.",
    }
    site.submit("installer", repairs.REPAIR, "North perimeter", repair, photo=True)
    photo = hashlib.sha256(sample_images.fastener()).hexdigest()
    high = {"pin": {"plan_id": plan_id, "x": 62, "y": 19}, "photos": [photo], "ring": {"x": 61, "y": 50}}
    taken = [*readings(3, 7.8, 0.6), readings(1, 10.2, 0)[0] | high | {"place": "third joist"}]
    inspect("North perimeter", "A-6", taken, photo=True, told="Deck foreman, by phone")
    welds = [{"diameter": inches, "checks": True} for inches in ("5/8", "11/16", "3/4", "5/8", "11/16")]
    inspect("Annex roof", "C-10", welds, found=as_designed)


def _request_changes(site: Site) -> None:
    def request(zone: str, changes: Row, reason: str) -> Any:
        return site.submit("installer", substitutions.SUBSTITUTION, zone, {"changes": changes, "reason": reason})

    granted = request("South perimeter", {"sidelap": "S-SLC 01"}, "The supplier sent S-SLC 01 for this zone.")
    substitutions.decide(site.store, site.people["engineer"], granted["id"], {"approve": True, "revision": 1})
    engineer = site.people["engineer"]
    overridden = request("NE corner", {"sidelap_spacing_in": 16}, "A roof drain is in the way.")
    judgement = {"approve": True, "revision": 1, "override": True, "comment": "Bracing takes the shear in this bay."}
    substitutions.decide(site.store, engineer, overridden["id"], judgement)
    refused = request("NW corner", {"pattern": "36/4"}, "It would be quicker.")
    substitutions.decide(site.store, engineer, refused["id"], {"approve": False, "revision": 1, "comment": "It fails."})
    needless = request("NW corner", {"sidelap": "#10"}, "The connectors have not arrived.")
    substitutions.withdraw(site.store, engineer, needless["id"], {"comment": "They came this morning."})
    request("East field", {"sidelap": "#12"}, "We are out of S-SLC 02 and have #12 screws on the truck.")
    wider = {"changes": {"sidelap_spacing_in": 14}, "reason": "The crew laid out the sidelaps at 14 in."}
    site.submit("installer", substitutions.SUBSTITUTION, "North perimeter", wider, photo=True)
    unchanged = substitutions.preview(site.store, engineer, site.zones["Annex roof"]["id"], {"changes": {}})
    nailed = unchanged.adviser(site.store, site.zones["Annex roof"]).with_nails(with_costs=False)
    request("Annex roof", nailed[0]["changes"], "We would like to use nails.")


def _ask(site: Site) -> None:
    asked = site.submit("installer", questions.QUESTION, "East field", {"text": "Do we fasten round the roof drain?"})
    answer = {"answer": "Yes. Fasten every flute to the angle frame."}
    questions.answer(site.store, site.people["engineer"], asked["id"], answer)
    bent = {"text": "The purlin by the door is bent. May we screw to it?"}
    site.submit("installer", questions.QUESTION, "Pump house", bent, photo=True)


def _void_a_stray_zone(site: Site) -> None:
    engineer = site.people["engineer"]
    stray, _ = zones.create(site.store, engineer, site.project["id"], {"name": "Typical", "design": FIELD})
    revisions.approve(site.store, engineer, stray["id"], {})
    voiding.void_zone(site.store, engineer, stray["id"], {"reason": "A stray row of the schedule."})
