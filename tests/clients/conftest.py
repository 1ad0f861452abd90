"""A test that takes `client` runs once for each client that --clients names."""

import os
import secrets
from contextlib import ExitStack

import pytest
from driver import COMMANDS, Driver
from relay import OldServer, Relay
from servers import ROOT, Server

# For the programs that the tests start.
os.environ["PYTHONPATH"] = str(ROOT / "client/python/src")


def pytest_addoption(parser):
    parser.addoption("--clients", default=",".join(COMMANDS))


def pytest_generate_tests(metafunc):
    if "language" in metafunc.fixturenames:
        names = metafunc.config.option.clients.split(",")
        is_shared = metafunc.definition.path.parent.name == "scenarios"
        metafunc.parametrize("language", [name for name in names if is_shared or name != "cpp"])


@pytest.fixture(scope="session")
def drivers():
    """The drivers that are at rest, by language. Starting one takes longer than most tests."""
    resting = {language: [] for language in COMMANDS}
    yield resting
    for drivers in resting.values():
        for driver in drivers:
            driver.stop()


@pytest.fixture
def own():
    """Keeps a program or a relay until the test ends."""
    with ExitStack() as stack:
        yield stack.enter_context


@pytest.fixture
def connect(language, drivers):
    """Gives another client of the same language."""
    lent = []

    def connect(to, **options):
        lent.append(drivers[language].pop() if drivers[language] else Driver(language))
        lent[-1].connect(server=to.address, **options)
        return lent[-1]

    yield connect
    for driver in lent:
        if driver.is_busy:
            driver.stop()
        else:
            drivers[language].append(driver)


@pytest.fixture(scope="session")
def server():
    with Server() as shared:
        yield shared


@pytest.fixture
def client(connect, server):
    return connect(server)


@pytest.fixture
def relay(server, own):
    return own(Relay(server))


@pytest.fixture
def old_server(server, own):
    """AHPACK_OLD_SERVER may name a real ahpackd 1.0.0."""
    program = os.environ.get("AHPACK_OLD_SERVER")
    return own(Server(program=program) if program else OldServer(server))


@pytest.fixture
def id():
    return f"test-{secrets.token_hex(6)}"
