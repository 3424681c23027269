"""Issuing a report: it is signed and numbered, its PDF is made, and both are kept."""

import json
import tempfile
import threading
from datetime import date
from pathlib import Path

from fieldqa.documents import jobs
from fieldqa.documents.pdf import daily_report
from fieldqa.documents.pdf.paper import Paper
from fieldqa.records.accounts.access import Actor
from fieldqa.records.errors import Unavailable
from fieldqa.records.reports import issued
from fieldqa.records.storage.rows import PROJECTS, Issue, Issued
from fieldqa.records.storage.store import Store

# A report's number is printed in it, so a project issues one at a time.
_turns: dict[str, threading.Lock] = {}


def _daily(store: Store, signed: Issue, size: str | None, pdf: Path) -> None:
    with jobs.making, store.snapshot(), pdf.open("wb") as file:
        paper = Paper(store, store.get(PROJECTS, signed["project_id"]), issued.KINDS["daily"], size)
        paper.issue = signed
        daily_report.daily_report(paper, date.fromisoformat(signed["day"]))
        paper.write(file)


def _final(store: Store, signed: Issue, size: str | None, pdf: Path) -> None:
    issue_file = pdf.with_suffix(".json")
    issue_file.write_text(json.dumps(signed), encoding="utf-8")
    if not jobs.in_a_worker([store.folder, signed["project_id"], "report", size or "", pdf, issue_file]):
        raise Unavailable(jobs.FAILED)


def issue(store: Store, actor: Actor, project_id: str, record_id: str, raw: object) -> tuple[Issued, bool]:
    """The report, and whether this call issued it."""
    values = issued.read(store, actor, project_id, record_id, raw)
    with _turns.setdefault(project_id, threading.Lock()):
        if earlier := issued.already(store, values):
            return earlier, False
        signed = issued.sign(store, actor, project_id, values)
        with tempfile.TemporaryDirectory(dir=store.folder, prefix="issuing-") as scratch:
            pdf = Path(scratch) / "report.pdf"
            draw = _daily if signed["kind"] == "daily" else _final
            draw(store, signed, values.get("paper"), pdf)
            return issued.keep(store, actor, signed, pdf), True
