"""The fault tests at full length. Each stops with an error if a record is lost or doubled, or verification fails."""

from tests.benchmarks.report import note
from tests.records.storage import faults

RUNS = (
    ("100 rounds of kill -9", faults.killed, 100),
    ("SIGTERM under load", faults.stopped),
    ("A full disk", faults.full_disk),
    ("An upload cut halfway", faults.cut_upload),
    ("20 stalled uploads", faults.stalled_uploads, 200),
    ("50 writers at once", faults.many_writers, 40),
    ("Two engineers at once", faults.two_engineers, 50),
    ("A backup under load", faults.backup_under_load, 10),
)


def run(folder):
    for name, fault, *length in RUNS:
        (folder / fault.__name__).mkdir()
        note(name, fault(folder / fault.__name__, *length), "records, each there once")
