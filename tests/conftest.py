import gc
import os
import shutil

import pytest
from hypothesis import settings

from fieldqa.commands.servers import issue_sample_report
from fieldqa.records.demo import sample
from fieldqa.records.storage.store import Store
from fieldqa.web.guards.security import limiter
from tests.sharing import share_what_is_compiled
from tests.site import Site

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# Each command and server that a test starts would compile all of FieldQA again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_collection_finish():
    """The garbage collector would go through every module and test again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def compiled_templates(tmp_path_factory):
    share_what_is_compiled(tmp_path_factory.mktemp("jinja"))


@pytest.fixture(scope="session")
def empty_data(tmp_path_factory):
    """Copying it is quicker than running the migrations."""
    store = Store(tmp_path_factory.mktemp("empty"))
    store.close()
    return store.folder


@pytest.fixture
def site(empty_data, tmp_path):
    made = Site(shutil.copytree(empty_data, tmp_path / "data")).staff()
    limiter.reset()
    return made


@pytest.fixture(scope="module")
def shared_site(tmp_path_factory):
    """For tests that do not mind what others have stored."""
    return Site(tmp_path_factory.mktemp("shared")).staff()


@pytest.fixture(scope="session")
def sample_data(tmp_path_factory):
    store = Store(tmp_path_factory.mktemp("sample"))
    sample.build(store)
    issue_sample_report(store)
    store.close()
    return store.folder


@pytest.fixture
def demo(sample_data, tmp_path):
    """The sample warehouse, with an API client for each of its people."""
    made = Site(shutil.copytree(sample_data, tmp_path / "data"))
    limiter.reset()
    made.apis = {name: made.person(name) for name in (*sample.ACCOUNTS, "outsider")}
    made.project = made.store.value("SELECT id FROM projects")
    return made


def pytest_terminal_summary(terminalreporter):
    reports = terminalreporter.stats.get("skipped", [])
    if skipped := [report for report in reports if "browser test" in str(report.longrepr)]:
        warning = f"{len(skipped)} BROWSER TESTS WERE SKIPPED: a browser or its driver is not installed"
        terminalreporter.write_sep("!", warning, red=True, bold=True)
