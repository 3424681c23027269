import sys

import pytest

from tests.records.storage import faults

pytestmark = pytest.mark.sweep


@pytest.mark.parametrize(
    ("fault", "length", "least"),
    [
        (faults.killed, (4,), 4),
        (faults.stopped, (), 1),
        pytest.param(faults.full_disk, (), 32, marks=pytest.mark.skipif(sys.platform != "linux", reason="Needs Linux")),
        (faults.cut_upload, (), 2),
        (faults.stalled_uploads, (3,), 23),
        (faults.many_writers, (2,), 100),
        (faults.two_engineers, (3,), 6),
        (faults.backup_under_load, (0.3,), 2),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_every_acknowledged_record_is_there_once(tmp_path, fault, length, least):
    assert fault(tmp_path, *length) >= least
