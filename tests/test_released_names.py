"""Programs written against a release keep working.

`released_names.txt` has every public name and signature that the first release defined in `engine`, `records`,
`documents` and `web.app`. Lines are only ever added to it.
"""

import importlib
import inspect
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

import fieldqa.engine
from fieldqa import moved
from fieldqa.engine.input import parse
from fieldqa.records.storage import history
from fieldqa.resources import PACKAGE

LINES = Path(__file__).with_name("released_names.txt").read_text().splitlines()


def member(owner, name):
    """Also a schema's field, and one that only instances have."""
    for holder in ("_declared_fields", "__dataclass_fields__"):
        if inspect.isclass(owner) and name in getattr(owner, holder, {}):
            return getattr(owner, holder)[name]
    return getattr(owner, name)


def breaks(released, present):
    """How a call that suited the released signature could fail now."""
    then, now = (list(inspect.signature(each).parameters.values()) for each in (released, present))
    by_name = {each.name: each for each in now}
    for place, old in enumerate(then):
        new = by_name.get(old.name)
        if new is None:
            yield f"{old.name} is gone"
        elif old.kind != old.KEYWORD_ONLY and (new.kind != old.kind or now.index(new) != place):
            yield f"{old.name} has moved"
        elif old.default is not old.empty and new.default is new.empty:
            yield f"{old.name} has no default"
    for new in now:
        optional = new.default is not new.empty or new.kind in (new.VAR_POSITIONAL, new.VAR_KEYWORD)
        if not optional and new.name not in [old.name for old in then]:
            yield f"{new.name} is new and required"


def faults(line):
    path, bracket, parameters = line.partition("(")
    module, names = path.split(":")
    try:
        found = importlib.import_module(f"fieldqa.{module}")
        for name in names.split("."):
            found = member(found, name)
    except (ImportError, AttributeError) as error:
        return [str(error)]
    if not bracket:
        return []
    return list(breaks(eval(f"lambda {parameters.removesuffix(')')}: None"), found))


def test_every_released_name_and_parameter_is_there():
    assert {line: found for line in LINES if (found := faults(line))} == {}


@pytest.mark.parametrize(
    "line",
    [
        "engine.nowhere:read",
        "engine.parse:unheard_of",
        "engine.parse:read(measure, typed)",
        "engine.parse:read(typed)",
        "engine.parse:read(typed, measure=...)",
        "engine.parse:read(typed, measure, *, strictly)",
    ],
)
def test_a_break_is_noticed(line):
    assert faults(line)


def test_an_old_path_gives_the_same_object_and_can_be_patched():
    from fieldqa.engine.parse import read

    from fieldqa.records import history as old

    assert (read, fieldqa.engine.parse.read) == (parse.read, parse.read)
    link = history.link
    with mock.patch.object(old, "link") as patched:
        assert history.link is patched
    assert history.link is link


def test_fieldqa_itself_uses_no_old_path():
    code = "import sys, fieldqa.cli, fieldqa.web.app, fieldqa.commands.servers; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    without_a_folder = {name for name in moved.MOVED if not (PACKAGE / name.replace(".", "/")).is_dir()}
    assert "fieldqa.records.storage.store" in loaded
    assert [name for name in loaded if name.removeprefix("fieldqa.") in without_a_folder] == []


def test_what_is_offered_is_documented_and_held():
    manual = (PACKAGE.parent / "docs" / "api.md").read_text(encoding="utf-8")
    offering = [path for path in PACKAGE.rglob("*.py") if "\n__all__" in path.read_text(encoding="utf-8")]
    assert len(offering) >= 2
    held = {line.partition("(")[0] for line in LINES}
    for path in offering:
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__")
        for name in importlib.import_module(f"fieldqa.{module}").__all__:
            assert f"`fieldqa.{module}.{name}`" in manual
            assert f"{module}:{name}" in held
