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


@pytest.fixture(scope="session")
def spare_phones(display):
    """By engine: a phone that a test has done with, and the addresses that it has seen. Starting one takes seconds."""
    spare = {}
    yield spare
    for phone, _ in spare.values():
        phone.switch_off()


@pytest.fixture
def crew(request, engine, network, display, spare_phones, tmp_path_factory):
    """A phone with no account. The server's new address gives it an empty store."""
    phone, seen = spare_phones.pop(engine, (None, set()))
    if network.url in seen:
        phone.switch_off()
    if phone is None or network.url in seen:
        phone, seen = Handset(engine, network, tmp_path_factory.mktemp(engine) / "profile", display), set()
    phone.network, failures = network, request.session.testsfailed
    yield phone
    network.closing.set()
    if request.session.testsfailed == failures and phone.put_away():
        spare_phones[engine] = phone, seen | {phone.network.url, network.url}
    else:
        phone.switch_off()


@pytest.fixture
def inspector(crew, site, zone):
    """An inspector's phone that shows the zone's card, and has kept its forms."""
    crew.sign_in(site, "inspector")
    crew.open(zone["card"])
    crew.keeps(zone["card"], f"{zone['path']}/inspect", f"{zone['card']}/test", f"{zone['card']}/substitution")
    return crew
