"""Every server here is the test's own, on the loopback address. Other names are only headers."""

import http.client
import os
import socket
import subprocess
import sys
import time
from pathlib import Path
from unittest import mock
from urllib.parse import urlsplit

import pytest

from rockrel_core import serving
from rockrel_core.errors import InputError
from rockrel_core.resources import APP_FOLDER
from rockrel_core.serving import Site, site_for
from tests.support import server

GUARDED = (sys.executable, str(Path(__file__).with_name("guarded_rockrel.py")))
ACCEPTED, REFUSED = 101, 403


def handshake(running, host, origin, path=""):
    """The status with which the server answers a browser's request for a session."""
    connection = http.client.HTTPConnection("127.0.0.1", urlsplit(running.url).port, timeout=120)
    headers = {
        "Host": host,
        "Origin": origin,
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
    }
    connection.request("GET", f"{path}/_stcore/stream", headers=headers)
    status = connection.getresponse().status
    connection.close()
    return status


def log_once_it_says(log, words):
    deadline = time.monotonic() + 60
    while words not in (text := log.read_text(encoding="utf-8")) and time.monotonic() < deadline:
        time.sleep(0.1)
    return text


@pytest.mark.parametrize(
    ("options", "address", "port"),
    [
        ((None, None, None), "127.0.0.1", None),
        ((None, None, "http://mine-pc:8600"), "0.0.0.0", 8600),
        ((None, None, "http://localhost:8600"), "127.0.0.1", 8600),
        ((None, None, "https://tools.example/rockrel"), "127.0.0.1", 8501),
        ((None, None, "https://tools.example:8443"), "127.0.0.1", 8501),
        ((None, None, "http://tools.example"), "127.0.0.1", 8501),
        ((None, 9000, "http://tools.example:8080"), "127.0.0.1", 9000),
        (("192.0.2.5", None, "https://tools.example"), "192.0.2.5", 8501),
    ],
)
def test_only_a_direct_url_opens_the_server_to_the_network(options, address, port):
    assert site_for(*options)[:2] == (address, port)


@pytest.mark.parametrize("url", ["mine-pc", "mine-pc:8501", "ftp://a", "http://a:b", "http://*"])
def test_a_url_that_visitors_could_not_type_is_refused(url):
    with pytest.raises(InputError, match="such as http://mine-pc:8501") as refusal:
        site_for(None, None, url)
    assert refusal.value.key == "--url"


def test_any_host_name_is_accepted_only_for_a_network_address_with_no_url():
    anyone = "--server.allowedHosts=*"
    assert anyone in Site("0.0.0.0", None).settings()
    assert anyone not in Site("0.0.0.0", 8501, "http://mine-pc:8501").settings()
    assert anyone not in Site("127.0.0.1", None).settings()


def test_streamlit_would_look_up_its_address_for_a_foreign_origin_unless_stopped(monkeypatch):
    from streamlit import net_util
    from streamlit.web.server.server_util import is_url_from_allowed_origins

    lookup = mock.Mock(return_value=None)
    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, lookup)
    assert not is_url_from_allowed_origins("http://elsewhere.invalid")
    assert lookup.call_count == 2
    serving.stop_address_lookups()
    assert not is_url_from_allowed_origins("http://elsewhere.invalid")
    assert lookup.call_count == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    [
        "--address 0.0.0.0 --no-browser",
        "streamlit run app.py --server.address 0.0.0.0 --server.headless true",
    ],
)
def test_starting_for_a_network_looks_nothing_up(words):
    environment = os.environ | {"ONLY_THE_WELCOME": "1"}  # no socket is opened
    run = subprocess.run(
        [*GUARDED, *words.split()], cwd=APP_FOLDER, env=environment, capture_output=True, check=True
    )
    assert b"OUTSIDE" not in run.stdout


@pytest.mark.slow
def test_the_usual_server_opens_a_browser_answers_only_this_machine_and_stops(tmp_path):
    log = tmp_path / "log.txt"
    with server.serving(log, (*GUARDED, "--port")) as running:
        own = urlsplit(running.url).netloc
        assert handshake(running, own, running.url) == ACCEPTED
        assert handshake(running, own, "http://elsewhere.invalid") == REFUSED
        assert handshake(running, "tools.invalid", "http://tools.invalid") == REFUSED
        said = log_once_it_says(log, "OPENED")
    assert f"OPENED {running.url}" in said
    assert "OUTSIDE" not in said
    with socket.socket() as probe:
        assert probe.connect_ex(("127.0.0.1", urlsplit(running.url).port)) != 0


@pytest.mark.slow
def test_behind_a_proxy_the_stated_name_is_served_whether_or_not_the_host_is_passed_on(tmp_path):
    log, site = tmp_path / "log.txt", "https://tools.invalid"
    command = (*GUARDED, "--no-browser", "--url", f"{site}/rock", "--port")
    with server.serving(log, command) as running:
        own = urlsplit(running.url).netloc
        assert handshake(running, "tools.invalid", site, "/rock") == ACCEPTED
        assert handshake(running, own, site, "/rock") == ACCEPTED
        assert handshake(running, "other.invalid", "https://other.invalid", "/rock") == REFUSED
        said = log_once_it_says(log, "For visitors")
    assert f"URL: {running.url}/rock" in said
    assert "OUTSIDE" not in said
    assert "OPENED" not in said


@pytest.mark.slow
def test_streamlit_run_refuses_a_foreign_origin_with_no_look_up(tmp_path):
    log = tmp_path / "log.txt"
    words = ("streamlit", "run", str(APP_FOLDER / "app.py"), "--server.headless", "true")
    with server.serving(log, (*GUARDED, *words, "--server.port")) as running:
        own = urlsplit(running.url).netloc
        assert handshake(running, own, "http://elsewhere.invalid") == REFUSED
    assert "OUTSIDE" not in log.read_text(encoding="utf-8")


def test_on_windows_the_test_server_is_ended_with_its_children():
    process = mock.Mock(pid=4321, **{"poll.return_value": None})
    with mock.patch.object(subprocess, "run") as run, mock.patch.object(sys, "platform", "win32"):
        server.stop(process)
    assert run.call_args.args[0] == ["taskkill", "/F", "/T", "/PID", "4321"]
