"""Writes one long PDF in a process of its own, printing its progress in percent. `jobs.py` starts it."""

import json
import os
import sys
from pathlib import Path

from fieldqa.documents.jobs import TITLES
from fieldqa.documents.pdf import calculations, final_report
from fieldqa.documents.pdf.paper import Paper
from fieldqa.records.storage.rows import PROJECTS
from fieldqa.records.storage.store import Store

# Gathering the records takes about this much of the time, and laying out the pages the rest.
GATHERING = 25


def main(folder: str, project_id: str, kind: str, size: str, out: str, issue_file: str = "") -> None:
    if hasattr(os, "nice"):
        os.nice(10)
    store = Store(folder, read_only=True)
    # One snapshot, so that the report agrees with the history hash that it prints.
    with store.snapshot():
        paper = Paper(store, store.get(PROJECTS, project_id), TITLES[kind], size or None)
        if issue_file:
            paper.issue = json.loads(Path(issue_file).read_text(encoding="utf-8"))
        fill = final_report.final_report if kind == "report" else calculations.submittal
        fill(paper, lambda done, total: print(GATHERING * done // total, flush=True))
    with Path(out).open("wb") as file:
        paper.write(
            file, lambda done, total: print(GATHERING + (99 - GATHERING) * min(done, total) // total, flush=True)
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
