"""The server as a process. Every request here goes to a server that the test has started."""

import json
import os
import re
import socket
import time
from pathlib import Path

import pytest
from app_server import frames, running
from commands import run

import blocksim
from blocksim.limits import MAX_REQUEST_BYTES

PAGE = Path(blocksim.__file__).parent / "app" / "page"
SLAB = {"block": {"width": 100, "thickness": 100, "material": "mortar"}}
on_linux = pytest.mark.skipif(not Path("/proc/self/task").is_dir(), reason="needs Linux's /proc")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("home")
    (folder / "numpy.py").write_text("raise SystemExit('a file of the user ran')")
    (folder / "private.txt").write_text("private")
    with running("clay-block", folder=folder, PYTHONSAFEPATH="1") as own:
        yield own


def post(server, headers=None, root=None):
    path = f"{root or server.root}tasks/solve"
    return server.request("POST", path, json.dumps({"case": SLAB}), headers)


def children(process):
    own = Path(f"/proc/{process}/task").glob("*/children")
    return {int(number) for path in own for number in path.read_text().split()}


def wait_until_gone(processes):
    def is_running(number):
        try:
            return Path(f"/proc/{number}/stat").read_text().rpartition(") ")[2][0] != "Z"
        except OSError:
            return False

    for _ in range(600):
        if not any(map(is_running, processes)):
            return
        time.sleep(0.05)
    pytest.fail(f"{processes} are still running")


def searching(server):
    """A response on which the optimiser has begun, which takes many seconds."""
    case = blocksim.load("staggered").to_dict()
    response = server.start("optimize", case=case, shape={"starts": 64}, limits={})
    assert next(frames(response)) == {"progress": "Starting the search"}
    return response


def test_the_first_line_is_the_address_with_a_long_token(server):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", server.address)
    response = server.request("GET", server.root)
    assert response.status == 200
    assert b"<title>blocksim</title>" in response.read()
    assert "default-src 'self'" in response.headers["Content-Security-Policy"]


@on_linux
def test_it_listens_on_loopback_only(server):
    rows = [
        line.split()
        for name in ("tcp", "tcp6")
        if (table := Path("/proc/net", name)).exists()
        for line in table.read_text().splitlines()[1:]
    ]
    listening = [
        row[1] for row in rows if row[3] == "0A" and row[1].endswith(f":{server.port:04X}")
    ]
    assert listening == [f"0100007F:{server.port:04X}"]


def test_its_own_page_is_answered(server):
    for host in (f"127.0.0.1:{server.port}", f"localhost:{server.port}"):
        [answer] = frames(post(server, {"Host": host, "Origin": f"http://{host}"}))
        # A slab of one material has that material's conductivity.
        assert answer["result"]["lambda_eq"]["value"] == pytest.approx(0.97)


def test_a_request_without_the_token_is_refused(server):
    token = server.root.strip("/")
    for root in ("/", f"/{token[:-1]}/", f"/{token}x/", f"/{token.swapcase()}/", "/%C3%A4/"):
        for name in ("", "main.js", "launch.json", "start/0"):
            response = server.request("GET", root + name)
            assert response.status == 403
            assert token.encode() not in response.read()
        assert post(server, root=root).status == 403


@pytest.mark.parametrize(
    "host", ["example.test:{}", "127.0.0.1", "127.0.0.1:1", "localhost.test:{}"]
)
def test_a_request_for_another_host_is_refused(server, host):
    headers = {"Host": host.format(server.port)}
    assert server.request("GET", server.root, headers=headers).status == 403
    assert post(server, headers).status == 403


@pytest.mark.parametrize(
    "origin", ["http://example.test", "null", "http://127.0.0.1:1", "https://127.0.0.1:{}"]
)
def test_a_request_from_another_origin_is_refused(server, origin):
    headers = {"Origin": origin.format(server.port)}
    assert server.request("GET", server.root, headers=headers).status == 403
    assert post(server, headers).status == 403


def test_a_request_that_announces_too_much_is_refused_before_it_is_sent(server):
    connection = server.connect()
    connection.putrequest("POST", f"{server.root}tasks/read_drawing")
    connection.putheader("Content-Length", MAX_REQUEST_BYTES + 1)
    connection.endheaders()
    response = connection.getresponse()
    assert (response.status, b"limit of 101 MB" in response.read()) == (413, True)


def test_a_request_that_announces_nothing_is_refused_at_the_limit(server):
    connection = server.connect()
    connection.putrequest("POST", f"{server.root}tasks/read_drawing")
    connection.putheader("Transfer-Encoding", "chunked")
    connection.endheaders()
    connection.send(b"%x\r\n" % (MAX_REQUEST_BYTES + 1))
    connection.send(bytes(MAX_REQUEST_BYTES + 1))
    assert connection.getresponse().status == 413


@pytest.mark.parametrize(
    "name", ["private.txt", "../server.py", "%2e%2e/server.py", "shipped/../../pyproject.toml"]
)
def test_an_address_leads_to_no_other_file(server, name):
    assert server.request("GET", server.root + name).status == 404


def test_the_case_of_the_command_line_comes_with_its_drawing(server):
    launch = json.load(server.request("GET", f"{server.root}launch.json"))
    assert launch["files"] == ["clay-block.toml", "clay-block.dxf"]
    drawing = Path(__file__).parents[2] / "geometries" / "clay-block.dxf"
    assert server.request("GET", f"{server.root}start/1").read() == drawing.read_bytes()


def test_the_page_names_no_other_host_and_writes_no_markup():
    files = [path for path in PAGE.rglob("*") if path.suffix in (".js", ".css", ".html")]
    assert len(files) > 20
    banned = r"https?:|innerHTML|outerHTML|insertAdjacentHTML|document\.write|\beval\(|new Function"
    assert not [path for path in files if re.search(banned, path.read_text(encoding="utf-8"))]


@on_linux
def test_edits_are_answered_beside_slow_work_and_hanging_up_stops_that(server):
    response = searching(server)
    [busy] = [own for own in children(server.process.pid) if os.getpriority(0, own) > os.nice(0)]
    assert "result" in next(frames(post(server)))
    family = {busy, *children(busy)}
    response.close()
    wait_until_gone(family)
    [*_, answer] = frames(server.start("download", kind="case", cases=[SLAB], labels=[]))
    assert b'material = "mortar"' in answer["result"]["content"]


@on_linux
def test_a_worker_that_dies_gives_a_fault_and_is_replaced_and_ctrl_c_leaves_nothing(tmp_path):
    with running(TMPDIR=str(tmp_path)) as server:
        response = searching(server)
        for own in (workers := children(server.process.pid)):
            os.kill(own, 9)
        wait_until_gone(workers)
        [*_, answer] = frames(response)
        assert "ended without a result" in answer["fault"]["lines"][0]["text"]
        assert "result" in next(frames(post(server)))

        response, workers = searching(server), children(server.process.pid)
        assert server.stop() == "blocksim is running at that address. Ctrl-C ends it.\n"
        assert server.process.returncode == 0
    wait_until_gone(workers)
    assert not list(tmp_path.iterdir())


def test_a_port_in_use_is_bad_input():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = run("app", "--no-browser", "--port", taken.getsockname()[1])
    assert (outcome.status, outcome.out) == (2, "")
    assert "give another, or 0 for a free one" in outcome.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "no such file"),
        ("[block]\nwidth = 250\n", "block.thickness: is missing"),
        ('[block]\ndrawing = "gone.dxf"\n', "gone.dxf: no such file"),
    ],
)
def test_a_bad_case_is_refused_before_the_server_starts(tmp_path, text, words):
    if text:
        (tmp_path / "own.toml").write_text(text)
    outcome = run("app", tmp_path / "own.toml", "--no-browser", "--port", "0")
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


@pytest.mark.parametrize("port", ["65536", "eighty", "80.5"])
def test_a_port_must_be_one(port):
    assert "is no port" in run("app", "--port", port).err
