import pytest
from app_page import App, chromium
from app_server import running


@pytest.fixture(scope="session")
def browser():
    with chromium() as own:
        yield own


@pytest.fixture(scope="session")
def layout_b(browser, tmp_path_factory):
    with running("slots-b", folder=tmp_path_factory.mktemp("home")) as server:
        yield server
        assert "Traceback" not in server.stop()


@pytest.fixture
def app(browser, layout_b):
    """The page with layout B. It must write nothing to the console, and ask no other host."""
    own = App(browser, layout_b.address)
    own.wait()
    yield own
    own.context.close()
    assert not own.faults
