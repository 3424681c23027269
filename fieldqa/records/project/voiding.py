"""Putting away a zone or a plan that was made by mistake. It leaves lists and totals, and stays on record."""

from fieldqa.engine.text import say
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import DESIGN, Actor
from fieldqa.records.project import orders, plans
from fieldqa.records.release import releases, status
from fieldqa.records.storage import history
from fieldqa.records.storage.rows import PLANS, ZONES, Plan, Zone
from fieldqa.records.storage.store import Store


def void_zone(store: Store, actor: Actor, zone_id: str, raw: object) -> Zone:
    with store.writing():
        zone = access.zone(store, actor, zone_id)
        access.require(store, actor, DESIGN, zone["project_id"], None)
        columns = releases.voiding(actor, raw)
        if zone["voided_at"]:
            return zone
        action = say("Voided the zone: {reason}", reason=columns["void_reason"])
        status.withdraw_release(store, actor, zone_id, say("The zone was voided."))
        orders.refresh(store, history.change(store, actor, ZONES, zone_id, columns, action))
        return status.refresh(store, actor, zone_id)


def void_plan(store: Store, actor: Actor, plan_id: str, raw: object) -> Plan:
    """Its zones lose their outlines. A finding that is pinned on it still shows it."""
    with store.writing():
        plan = access.record(store, actor, PLANS, plan_id, DESIGN)
        columns = releases.voiding(actor, raw)
        if plan["voided_at"]:
            return plan
        for zone in plans.zones_on(store, plan):
            plans.outline(store, actor, zone["id"], {"plan_id": plan["id"]})
        return history.change(store, actor, PLANS, plan["id"], columns, "Voided a plan")


def choose_page(store: Store, actor: Actor, plan_id: str, raw: object) -> Plan:
    """Another page of a plan's PDF becomes a plan. The first is voided unless something is marked on it."""
    old = access.record(store, actor, PLANS, plan_id, DESIGN)
    values = {"name": old["name"], "page": plans.page_asked(raw)}
    new, _ = plans.add(store, actor, old["project_id"], values, plans.upload_path(store, old).read_bytes())
    with store.writing():
        if new["id"] != old["id"] and not plans.is_marked(store, old):
            void_plan(store, actor, old["id"], {"reason": f"Page {new['page']} was chosen."})
    return new
