import os

import pytest

from tests.handsets import engines
from tests.handsets.handset import Handset
from tests.handsets.office import Office


@pytest.fixture(params=engines.ENGINES)
def engine(request):
    if absent := engines.missing(request.param):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"No browser test can run in {request.param} without {' and '.join(absent)}")
    return request.param


@pytest.fixture(scope="session")
def display():
    if engines.missing("webkit"):
        yield None
        return
    with engines.screen() as name:
        yield name


@pytest.fixture
def office(site):
    made = Office(site)
    yield made
    made.close()


@pytest.fixture
def network(office):
    return office.network


@pytest.fixture
def zone(site):
    return site.zone(name="Roof")


@pytest.fixture
def crew(engine, network, display, tmp_path):
    """A phone with no account."""
    phone = Handset(engine, network, tmp_path / "profile", display)
    yield phone
    network.closing.set()
    phone.switch_off()


@pytest.fixture
def inspector(crew, site, zone):
    """An inspector's phone that shows the zone's card, and has kept its forms."""
    crew.sign_in(site, "inspector")
    crew.open(zone["card"])
    crew.keeps(zone["card"], f"{zone['path']}/inspect", f"{zone['card']}/test", f"{zone['card']}/substitution")
    return crew
