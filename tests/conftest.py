import contextlib

import pytest
from hypothesis import HealthCheck, settings

import spanloom
from tests import unruly
from tests.stack import Cli, Server, start_worker

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _keep_away_from_the_users_store(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("SPANLOOM_REDIS_URL", raising=False)
        patch.setenv("SPANLOOM_HOME", str(tmp_path_factory.mktemp("home")))
        unruly.install(patch.setattr)
        yield


@pytest.fixture
def closing():
    """Closes what it is given when the test ends."""
    with contextlib.ExitStack() as stack:
        yield lambda thing: stack.enter_context(contextlib.closing(thing))


@pytest.fixture(scope="session")
def service():
    """A server with two worker processes, shared by the tests that do them no harm."""
    with contextlib.closing(Server()) as server, contextlib.closing(start_worker(server.url)):
        yield server


@pytest.fixture
def client(service):
    with spanloom.Client(service.url) as client:
        yield client


@pytest.fixture
def cli(service, tmp_path):
    """The command, on the shared server and workers."""
    return Cli(tmp_path, SPANLOOM_REDIS_URL=service.url)


@pytest.fixture
def embedded(tmp_path):
    """The command, with an embedded server of its own."""
    return Cli(tmp_path, SPANLOOM_HOME=tmp_path / "home")


@pytest.fixture
def server(closing):
    """A server of the test's own, with no workers."""
    return closing(Server())


@pytest.fixture
def own_client(server, closing):
    return closing(spanloom.Client(server.url))
