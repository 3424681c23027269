import pytest

from tests.site import Site


@pytest.fixture(scope="module")
def shared_site(tmp_path_factory):
    """For tests that do not mind what others have stored."""
    return Site(tmp_path_factory.mktemp("shared")).staff()
