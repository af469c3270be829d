import importlib.util
import os

import pytest
from app_page import CHROMIUM, App, chromium
from app_server import running


@pytest.fixture(scope="session")
def browser():
    if "BLOCKSIM_COMMAND" not in os.environ and not (
        CHROMIUM and importlib.util.find_spec("playwright")
    ):
        pytest.skip(
            "the app's tests in a browser need Chromium, and pip install -e '.[browser]'; "
            ".ci/run installs both"
        )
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
