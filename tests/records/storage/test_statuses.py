"""A misspelt status must fail a quick check, whether it is in SQL, in Python or in a template."""

import ast
import re
from typing import get_args

import pytest
from jinja2 import Environment, nodes

from fieldqa.engine.install.standoff import Verdict
from fieldqa.engine.result import Status
from fieldqa.records.field import test_fastenings
from fieldqa.records.storage import statuses
from fieldqa.records.storage.rows import EventKind, FindingKind, FindingStatus, SubstitutionStatus, ZoneStatus
from fieldqa.resources import PACKAGE, folder

ZONE, FINDING, REQUEST = set(get_args(ZoneStatus)), set(get_args(FindingStatus)), set(get_args(SubstitutionStatus))
RESULT, VERDICT = set(get_args(Status)), set(get_args(Verdict))
EVENT, KIND = set(get_args(EventKind)), set(get_args(FindingKind))
ANY_STATUS = ZONE | FINDING | REQUEST | RESULT
# The values that an expression may be compared with, by the end of its dotted name. The first match decides.
VALUES = {
    "zone.status": ZONE,
    "finding.status": FINDING,
    "request.status": REQUEST,
    "substitution.status": REQUEST,
    "result.status": RESULT,
    "status": ANY_STATUS,
    "outcome": REQUEST,
    "verdict": VERDICT | RESULT,
    "finding.kind": KIND,
    "event.kind": EVENT,
}
# A badge or a list's filter may also name one of these.
NOT_STATUSES = {"plain", "stop", "override", "all", "unsettled"}
# `kind` is also a column of other tables, where it holds one of these.
OTHER_KINDS = {"test_fastenings", "zones", "daily", "final"}
SQL_COMPARISON = re.compile(
    r"\b(status|verdict|outcome|kind)\b['\s)]*(?:==?|!=|<>|IS NOT|IS|NOT IN|IN|LIKE|WHEN)[\s(]*['\"]([^'\"]*)", re.I
)
SQL_WORDS = re.compile(r"\b(SELECT|UPDATE|INSERT|WHERE|AND|OR|CASE)\b")


def modules():
    for path in sorted(PACKAGE.rglob("*.py")):
        if path.name != "migrations.py":
            yield path.relative_to(PACKAGE).as_posix(), path.read_text(encoding="utf-8")


def spelt_in_sql(source):
    """Return the statuses that the strings of this Python source spell as SQL literals, rightly or wrongly."""
    found = set()
    for node in ast.walk(ast.parse(source)):
        if not isinstance(node, ast.Constant) or not isinstance(node.value, str):
            continue
        for column, value in SQL_COMPARISON.findall(node.value):
            if column != "kind" or value not in OTHER_KINDS:
                found.add(value)
        if SQL_WORDS.search(node.value):
            # A literal with an alias labels the rows of a query, and is compared with nothing.
            literals = re.findall(r"'(\w+)'(?! AS )", node.value)
            found.update((ZONE | FINDING | REQUEST | VERDICT | EVENT).intersection(literals))
    return found


def wrong_values(name, values):
    for ending, allowed in VALUES.items():
        if f".{name}".endswith(f".{ending}"):
            return {value for value in values if isinstance(value, str)} - allowed
    return set()


def misspelt_in_python(source):
    """Return the unknown statuses in tests of membership, which mypy passes if any one member is right."""
    found = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Compare) and isinstance(node.comparators[0], ast.Tuple | ast.List | ast.Set):
            name = re.sub(r"\['(\w+)'\]", r".\1", ast.unparse(node.left))
            members = [each.value for each in node.comparators[0].elts if isinstance(each, ast.Constant)]
            found |= wrong_values(name, members)
    return found


def dotted_name(node):
    if isinstance(node, nodes.Getattr):
        return f"{dotted_name(node.node)}.{node.attr}"
    if isinstance(node, nodes.Getitem) and isinstance(node.arg, nodes.Const):
        return f"{dotted_name(node.node)}.{node.arg.value}"
    return node.name if isinstance(node, nodes.Name) else ""


def constants(node):
    if isinstance(node, nodes.Tuple | nodes.List):
        return [value for item in node.items for value in constants(item)]
    if isinstance(node, nodes.CondExpr):
        return constants(node.expr1) + constants(node.expr2)
    return [node.value] if isinstance(node, nodes.Const) and isinstance(node.value, str) else []


def misspelt_in_template(source):
    tree = Environment(extensions=["jinja2.ext.i18n", "jinja2.ext.do", "jinja2.ext.loopcontrols"]).parse(source)
    found = set()
    for compare in tree.find_all(nodes.Compare):
        left, right = compare.expr, compare.ops[0].expr
        found |= wrong_values(dotted_name(left), constants(right)) | wrong_values(dotted_name(right), constants(left))
    for call in tree.find_all(nodes.Filter):
        if call.name in ("selectattr", "rejectattr") and len(call.args) == 3:
            found |= wrong_values(call.args[0].value, constants(call.args[2]))
    shown = re.findall(r"[?&]status=(\w+)", source)
    for keyword in tree.find_all(nodes.Keyword):
        if keyword.key in ("status", "outcome"):
            shown += constants(keyword.value)
    for call in tree.find_all(nodes.Call):
        if dotted_name(call.node).rpartition(".")[2] == "badge":
            shown += constants(call.args[0])
    for assignment in tree.find_all(nodes.Assign):
        if dotted_name(assignment.target) == "TONES":
            for pair in assignment.node.items:
                shown += constants(pair.value)
    return found | (set(shown) - ANY_STATUS - VERDICT - NOT_STATUSES)


def test_no_sql_spells_a_status():
    """Take the condition from `records/storage/statuses.py`."""
    assert {name: found for name, source in modules() if (found := spelt_in_sql(source))} == {}


def test_no_python_misspells_a_status():
    assert {name: found for name, source in modules() if (found := misspelt_in_python(source))} == {}


def test_no_template_misspells_a_status():
    sources = {str(path): path.read_text(encoding="utf-8") for path in folder("templates").rglob("*.html")}
    assert len(sources) > 50
    assert {name: found for name, source in sources.items() if (found := misspelt_in_template(source))} == {}


@pytest.mark.parametrize(
    ("check", "source", "slip"),
    [
        (spelt_in_sql, '''sql = "status = 'open'"''', "open"),
        (spelt_in_sql, '''sql = f"{LISTED} AND findings.status NOT IN ('opne')"''', "opne"),
        (spelt_in_sql, '''sql = "kind='recheck_faild'"''', "recheck_faild"),
        (spelt_in_sql, '''sql = "SELECT 1 FROM zones WHERE 'ready' = status"''', "ready"),
        (spelt_in_sql, '''sql = "json_extract(reading, '$.verdict') = 'okay'"''', "okay"),
        (misspelt_in_python, 'zone["status"] in ("released", "coverd")', "coverd"),
        (misspelt_in_template, '{% if finding.status == "opne" %}{% endif %}', "opne"),
        (misspelt_in_template, '{{ card.zone["status"] not in ("ready", "open") }}', "open"),
        (misspelt_in_template, '{{ "passed" != result.status }}', "passed"),
        (misspelt_in_template, '{{ requests|selectattr("status", "eq", "pendng") }}', "pendng"),
        (misspelt_in_template, '{{ ui.badge("faill" if bad else "plain", words) }}', "faill"),
        (misspelt_in_template, '{% set TONES = {"warn": ("pending", "onhold")} %}', "onhold"),
        (misspelt_in_template, '<a href="?status=voided">', "voided"),
    ],
)
def test_a_slip_is_noticed(check, source, slip):
    assert check(source) == {slip}


def test_a_condition_refuses_a_value_that_its_column_cannot_hold():
    with pytest.raises(ValueError, match="'repair_reportd' is not a status"):
        statuses.FINDING_STATUS.is_one_of("open", "repair_reportd")


def test_the_partial_indexes_on_verdicts_are_used(site):
    plan = site.store.all(f"EXPLAIN QUERY PLAN {test_fastenings.PROVEN}", site.project, 0.001)
    steps = " ".join(step["detail"] for step in plan)
    assert "test_fastenings_passed" in steps
    assert "test_fastenings_missed" in steps
