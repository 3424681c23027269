"""Results and selections as plain text, for the command line."""

from collections.abc import Mapping
from typing import Any

from fieldqa.documents import working
from fieldqa.engine.input import units
from fieldqa.engine.result import Result

VERDICTS = {"pass": "PASS", "fail": "FAIL", "not_covered": "NOT COVERED"}


def result_text(name: str, result: Result) -> str:
    heading = f"{name}: {VERDICTS[result.status]}"
    if result.basis:
        heading += f" ({working.BASES[result.basis].lower()})"
    lines = [heading]
    for check in result.checks:
        capacity = "no value" if check.capacity is None else units.show(check.capacity, check.unit)
        demand = "no demand" if check.demand is None else f"demand {units.show(check.demand, check.unit)}"
        share = "" if check.utilization is None else f", {units.percent(check.utilization)}"
        lines.append(f"  {check.name}: {capacity}, {demand}{share}")
    lines += [f"  {label}: {value}" for label, value in working.figures(vars(result), "US")]
    lines += [f"  Reason: {reason}" for reason in result.reasons]
    lines += [f"  Warning: {warning}" for warning in result.warnings]
    lines += [f"  Assumed: {assumption}" for assumption in result.assumptions]
    return "\n".join(lines)


def selection_text(flange_in: float, steel: str, selection: Mapping[str, Any]) -> str:
    lines = [f"Flange {units.both(flange_in, 'in')}, {steel}"]
    for option in selection["options"]:
        line = f"  {option['fastener']}: {' or '.join(option['tools'])}"
        if start := option["cartridge"]:
            low, high = option["standoff_mm"]
            line += f"; start with {start['color']} at {start['power']} and make a test fastening"
            line += f"; stand-off {low:g} to {high:g} mm"
        lines.append(line)
    if not selection["options"]:
        lines.append("  STOP: no fastener suits this support.")
    return "\n".join(lines + [f"  Not {entry['fastener']}. {entry['reason']}" for entry in selection["excluded"]])
