"""What a release rests on, in plain words, for the zone's page, the signing page and the final report."""

import math

from fieldqa.engine.design.model import BeamDesign, DeckDesign, Design
from fieldqa.engine.input import units
from fieldqa.engine.install import quantities
from fieldqa.engine.text import say
from fieldqa.records.designs import as_built
from fieldqa.records.field import checklist
from fieldqa.records.release import requirements
from fieldqa.records.release.sampling import Sample
from fieldqa.records.storage.rows import Zone
from fieldqa.records.storage.store import Store


def _percent(share: float) -> str:
    return f"{round(share * 100)} %"


def of_sample(sample: Sample) -> list[str]:
    """Return sentences that say what the sample shows, and what the design can bear."""
    if sample.read:
        sentences = [say("{failed} of {count} failed.", failed=sample.failed, count=sample.read)]
    else:
        sentences = [say("None has been read.")]
    if sample.all_read:
        sentences.append(say("The inspector states that there are no more."))
    elif sample.read:
        sentences.append(say("Up to {share} could be bad (90 % confidence).", share=_percent(sample.bad_share_upper)))
    if sample.tolerable_share is None:
        sentences.append(say("What the design tolerates is not known: it has no demand, or does not pass."))
    else:
        sentences.append(say("The design tolerates {share}.", share=f"{math.floor(sample.tolerable_share * 100)} %"))
    if sample.waiver and sample.waiver["override"]:
        sentences.append(say("{name} accepted these counts as an override.", name=sample.waiver["by_name"]))
    elif sample.waiver:
        sentences.append(say("{name} accepted these counts.", name=sample.waiver["by_name"]))
    return sentences


def _installed(design: Design, area_ft2: float | None) -> float:
    """Estimate how many frame fasteners or connectors the zone has. Return 0 if that is not known."""
    if isinstance(design, BeamDesign):
        return design.connectors * (design.shear_spans or 0)
    return (quantities.density(design).frame or 0) * (area_ft2 or 0)


def _roughly(count: float) -> str:
    """Format a count to two significant figures, with no decimals."""
    magnitude = math.floor(math.log10(max(count, 10)))
    rounded = round(count, 1 - magnitude)
    return f"{rounded:,.0f}"


def if_the_rest_are_alike(store: Store, zone: Zone, sample: Sample, system: str) -> list[str]:
    """Return sentences for the engineer: the likely number of bad fasteners, and the capacity at that share."""
    built = as_built.of_zone(store, zone)
    share = sample.failed_share
    installed = _installed(built.design, zone["area_ft2"])
    numbers = {"bad": _roughly(share * installed), "all": _roughly(installed)}
    if installed and len(built.fasteners) == 1:
        sentences = [say("If the rest are alike, some {bad} of {all} are bad.", **numbers)]
    elif installed:
        sentences = [say("If the rest are alike, up to {bad} of the zone's {all} fasteners are bad.", **numbers)]
    else:
        sentences = [say("If the rest are alike, {share} are bad.", share=_percent(share))]
    for check in built.with_bad_share(sample.fastener, min(share, 1 - 1e-9)).checks:
        if check.demand and check.kind in ("shear", "uplift"):
            capacity = units.show(check.capacity or 0, check.unit, system)
            demand = units.show(check.demand, check.unit, system)
            sentences.append(
                say("{check} is then {capacity}, against {demand}.", check=check.name, capacity=capacity, demand=demand)
            )
    return sentences


def _if_short(found: int, required: int) -> list[str]:
    if found >= required:
        return []
    return [say("That is short of the {count} required.", count=required)]


def of_layout(store: Store, zone: Zone) -> list[str]:
    """Return sentences that say who confirmed the layout, what they confirmed, and how the checklist was answered."""
    confirming = requirements.confirmation(store, zone)
    if confirming is None:
        return []
    design = as_built.of_zone(store, zone).design
    found = confirming["found"] or {}
    sentences = [
        say(
            "{name} confirmed the layout against revision {number}.",
            name=confirming["by_name"],
            number=zone["revision"],
        )
    ]
    if isinstance(design, DeckDesign):
        sentences.append(say("Pattern: {pattern}.", pattern=found.get("pattern", design.pattern)))
        if ends := found.get("end_pattern", design.end_pattern):
            sentences.append(say("At sheet ends: {pattern}.", pattern=ends))
        if "sidelaps_per_sheet" in found:
            sentences.append(say("Sidelaps along a sheet: {count}.", count=found["sidelaps_per_sheet"]))
        else:
            count = found.get("sidelaps_per_span", design.connectors_to_install)
            sentences.append(say("Sidelaps a span: {count}.", count=count))
            sentences += _if_short(count, design.connectors_to_install)
        if found.get("no_edge"):
            sentences.append(say("The zone has no edge."))
        else:
            count = found.get("edge_fasteners_per_span", design.edge_fasteners_to_install)
            sentences.append(say("Edge fasteners a span: {count}.", count=count))
            sentences += _if_short(count, design.edge_fasteners_to_install)
    answers = checklist.answers(store, zone["id"])
    totals = dict.fromkeys(checklist.ANSWERS, 0)
    for item in requirements.checklist_of(store, zone):
        if item.key in answers:
            totals[answers[item.key]] += 1
    sentences.append(say("Checklist: {yes} yes, {no} no, {na} not applying.", **totals))
    return sentences
