"""A change in openpyxl's private parts stops the reading of XLSX files, says why, and stops nothing else."""

import ast
import subprocess
import sys

import pytest
from openpyxl.reader.excel import ExcelReader
from openpyxl.reader.workbook import WorkbookParser
from openpyxl.worksheet import _reader

from fieldqa.documents.schedule import openpyxl_internals
from fieldqa.resources import PACKAGE
from tests.documents.schedules import CLEAN, delimited, workbook, zones

PUBLIC = {
    "openpyxl",
    "openpyxl.cell",
    "openpyxl.styles",
    "openpyxl.styles.numbers",
    "openpyxl.utils",
    "openpyxl.utils.cell",
}
REFUSAL = "XLSX files cannot be read with the installed openpyxl"


@pytest.fixture(autouse=True)
def unchecked():
    openpyxl_internals.require.cache_clear()


def test_the_installed_release_works():
    assert zones(workbook(CLEAN)) == zones(delimited(CLEAN))


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module or ""


def test_only_one_module_imports_private_parts():
    users = set()
    for path in PACKAGE.rglob("*.py"):
        if any(name.startswith("openpyxl") and name not in PUBLIC for name in imported_modules(path)):
            users.add(path.name)
    assert users == {"openpyxl_internals.py"}


def rename_attribute(monkeypatch, owner, name):
    """Make a class keep its own value of an attribute, as if that had another name by now."""

    def set_once(self, value):
        vars(self).setdefault("renamed", value)

    monkeypatch.setattr(owner, name, property(lambda self: self.renamed, set_once), raising=False)


CHANGES = {
    "module": lambda patch: patch.setitem(sys.modules, "openpyxl.worksheet._reader", None),
    "class": lambda patch: patch.delattr(_reader, "WorkSheetParser"),
    "parse_cell": lambda patch: patch.delattr(_reader.WorkSheetParser, "parse_cell"),
    "read_strings": lambda patch: patch.delattr(ExcelReader, "read_strings"),
    "find_sheets": lambda patch: patch.delattr(WorkbookParser, "find_sheets"),
    "archive": lambda patch: rename_attribute(patch, ExcelReader, "archive"),
    "row_counter": lambda patch: rename_attribute(patch, _reader.WorkSheetParser, "row_counter"),
}


@pytest.mark.parametrize("renamed", CHANGES)
def test_a_rename_is_named_as_the_cause_and_csv_is_still_read(shared_site, monkeypatch, renamed):
    CHANGES[renamed](monkeypatch)
    path = f"/projects/{shared_site.project}/import"
    assert REFUSAL in shared_site.engineer.refused("POST", path, data=workbook(CLEAN))["fields"]["file"]
    assert len(shared_site.engineer("POST", path, data=delimited(CLEAN))["zones"]) == 3


def test_the_app_and_the_commands_start_after_a_rename(tmp_path):
    program = """
import sys
import openpyxl
sys.modules["openpyxl.worksheet._reader"] = sys.modules["openpyxl.reader.excel"] = None
from fieldqa.cli import main
from fieldqa.web import create_app
print(create_app("data").test_client().get("/sign-in").status_code)
main(["check", "roof.xlsx"])
"""
    (tmp_path / "roof.xlsx").write_bytes(workbook(CLEAN))
    program = f"import sys; sys.path.insert(0, {str(PACKAGE.parent)!r})\n{program}"
    ran = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert ran.stdout == "200\n"
    assert REFUSAL in ran.stderr
    assert ran.returncode != 0
