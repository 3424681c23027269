"""Long reports, made one at a time in another process, so that the server stays quick and small."""

import errno
import logging
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from fieldqa.records import formats
from fieldqa.records.errors import NotFound
from fieldqa.records.storage import history
from fieldqa.records.storage.store import Store

log = logging.getLogger("fieldqa.reports")
TITLES = {"report": "Final report of special inspection", "submittal": "Submittal"}
KEPT_S = 3600
FAILED = "The report could not be made. The server's log has the cause."
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# A short PDF is made in this process and is whole in memory meanwhile, so this lock allows only one at a time.
making = threading.Lock()
_worker_lock = threading.Lock()


@dataclass
class Job:
    id: str
    project_id: str
    kind: str
    size: str
    # The last history row when it was asked for. While that is still the last, the job serves anyone who asks the same.
    seq: int
    path: Path
    percent: int = 0
    failed: bool = False
    finished: threading.Event = field(default_factory=threading.Event)
    finished_at: float = float("inf")
    # The error number of the operating system, if the job failed for lack of room on the disk.
    write_error: int | None = None


def in_a_worker(arguments: Sequence[object], advance: Callable[[int], None] = lambda percent: None) -> bool:
    """Run `pdf/worker.py`, and return whether it succeeded."""
    command = [sys.executable, "-P", "-m", "fieldqa.documents.pdf.worker", *map(str, arguments)]
    # In a session of its own it does not get the terminal's Ctrl-C, and can finish while the server is stopping.
    with _worker_lock, subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as worker:
        for line in worker.stdout or ():
            advance(int(line))
    return worker.returncode == 0


def _lack_of_room(path: Path) -> int | None:
    """Return the error number if the disk has no room for more of a file. A worker's exit status does not say."""
    try:
        path.parent.mkdir(exist_ok=True)
        with path.open("ab") as file:
            file.write(bytes(64 * 1024))
    except OSError as error:
        if error.errno in NO_ROOM:
            return error.errno
    return None


class Jobs:
    """The reports that are being made, and those made in the last hour."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.folder = store.folder / "reports"
        self._jobs: dict[str, Job] = {}
        self._lock = threading.Lock()

    def start(self, project_id: str, kind: str, size: str | None) -> Job:
        """Return a recent job for the same report of the same data, or else start a new one."""
        wanted = (project_id, kind, size or "", history.head(self.store)["seq"])
        with self._lock:
            self._forget_old()
            for job in self._jobs.values():
                same = (job.project_id, job.kind, job.size, job.seq) == wanted
                recent = job.finished_at > time.time() - KEPT_S / 2
                if same and recent and not job.failed:
                    return job
            job_id = formats.new_id()
            job = Job(job_id, *wanted, self.folder / f"{job_id}.pdf")
            self._jobs[job_id] = job
        threading.Thread(target=self._run, args=(job,), daemon=True).start()
        return job

    def get(self, project_id: str, job_id: str) -> Job:
        job = self._jobs.get(job_id)
        if job is None or job.project_id != project_id:
            raise NotFound("This report is no longer kept. Make it again.")
        return job

    def _forget_old(self) -> None:
        oldest = time.time() - KEPT_S
        self._jobs = {key: job for key, job in self._jobs.items() if job.finished_at > oldest}
        for path in self.folder.glob("*.pdf"):
            with suppress(OSError):
                if path.stem not in self._jobs:
                    path.unlink()

    def _run(self, job: Job) -> None:
        def advance(percent: int) -> None:
            job.percent = max(job.percent, percent)

        try:
            self.folder.mkdir(exist_ok=True)
            job.failed = not in_a_worker([self.store.folder, job.project_id, job.kind, job.size, job.path], advance)
        except (OSError, ValueError):
            log.exception("A report could not be started")
            job.failed = True
        finally:
            if job.failed:
                job.write_error = _lack_of_room(job.path)
                with suppress(OSError):
                    job.path.unlink()
            job.percent = 100
            job.finished_at = time.time()
            job.finished.set()
