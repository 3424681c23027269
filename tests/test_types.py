import subprocess
import sys

from fieldqa.resources import PACKAGE

CODE = """
from fieldqa.engine.result import Result
from fieldqa.records.storage.rows import Finding, Inspection
from fieldqa.records.storage.statuses import FINDING_STATUS

def spelt(inspection: Inspection, finding: Finding, result: Result) -> list[object]:
    return [inspection["corrects"], finding["status"] == "open", result.status == "not_covered"]

def misspelt(inspection: Inspection, finding: Finding, result: Result) -> None:
    print(inspection["corects"])
    print(finding["status"] == "opne")
    print(result.status == "not covered")
    print(FINDING_STATUS.is_one_of("open", "repair_reportd"))
    print(FINDING_STATUS.equals("pending"))
"""


def test_mypy_rejects_a_misspelt_key_or_status(tmp_path):
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", f"--cache-dir={tmp_path}"]
    command += ["--config-file=", "-c", CODE]
    printed = subprocess.run(command, cwd=PACKAGE.parent, capture_output=True, text=True, check=False).stdout
    lines = [line.split(":")[1] for line in printed.splitlines() if ": error:" in line]
    assert lines == ["10", "11", "12", "13", "14"], printed
