"""Starting the dashboard's server: where it listens, and which names it answers to."""

import os
import sys
import threading
import time
import webbrowser
from typing import NamedTuple
from urllib.parse import urlsplit

from rockrel_core.errors import InputError
from rockrel_core.resources import APP_FOLDER

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_EVERY_NETWORK = ("0.0.0.0", "::")
_URL_FORM = "such as http://mine-pc:8501 or https://tools.example.com/rockrel"


class Site(NamedTuple):
    """`url` is what visitors type, if that is not where the server listens."""

    address: str
    port: int | None
    url: str | None = None

    def settings(self) -> list[str]:
        """As options of `streamlit run`."""
        flags = [f"--server.address={self.address}", "--server.headless=true"]
        flags.append("--logger.hideWelcomeMessage=true")
        if self.port is not None:
            flags.append(f"--server.port={self.port}")
        hosts = list(_LOOPBACK if self.url or self.address in _LOOPBACK else ["*"])
        if self.url:
            parts = urlsplit(self.url)
            hosts.append(str(parts.hostname))
            flags.append(f"--server.corsAllowedOrigins={parts.scheme}://{parts.netloc}")
            flags.append(f"--server.baseUrlPath={parts.path.strip('/')}")
        return flags + [f"--server.allowedHosts={host}" for host in hosts]

    def local_url(self, port: int) -> str:
        host = "localhost" if self.address in _EVERY_NETWORK else self.address
        path = urlsplit(self.url).path.rstrip("/") if self.url else ""
        return f"http://{f'[{host}]' if ':' in host else host}:{port}{path}"


def site_for(address: str | None, port: int | None, url: str | None) -> Site:
    """Only a plain http URL that names the server's own port opens it to the network."""
    if port is not None and not 0 <= port <= 65535:
        raise InputError("--port", "must be from 0 to 65535.")
    if url is None:
        return Site(address or _LOOPBACK[0], port)
    try:
        parts = urlsplit(url)
        public_port = parts.port
    except ValueError:
        raise InputError("--url", f"is not a web address, {_URL_FORM}.") from None
    extras = parts.query or parts.fragment or parts.username or "*" in parts.netloc
    if parts.scheme not in ("http", "https") or not parts.hostname or extras:
        raise InputError("--url", f"must be the address that visitors type, {_URL_FORM}.")
    if parts.scheme == "http" and public_port and port in (None, public_port):
        usual = _LOOPBACK[0] if parts.hostname in _LOOPBACK else _EVERY_NETWORK[0]
        return Site(address or usual, public_port, url)
    # A proxy is set up for one port, so the server must not move to the next free one.
    return Site(address or _LOOPBACK[0], 8501 if port is None else port, url)


def stop_address_lookups() -> None:
    """Streamlit asks an outside host for this machine's address, and has no setting to stop it."""
    from streamlit import net_util

    for name in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, name, lambda: None)


def serve(site: Site, *, open_browser: bool) -> int:
    """Run until stopped. The server is this process, so that stopping it leaves nothing behind."""
    # `python -m` puts the working folder on the import path; a user's files must not shadow ours.
    if sys.path[0] in ("", os.getcwd()):
        sys.path[0] = str(APP_FOLDER)
    os.chdir(APP_FOLDER)
    from streamlit.web import cli

    stop_address_lookups()
    threading.Thread(target=_announce, args=(site, open_browser), daemon=True).start()
    # Not `cli.main(...)`, which would turn Ctrl+C into an error of its own.
    words = ["run", str(APP_FOLDER / "app.py"), *site.settings()]
    with cli.main.make_context("streamlit", words) as context:
        cli.main.invoke(context)
    return 0


def _announce(site: Site, open_browser: bool) -> None:
    """The port is known only once the server has started."""
    from streamlit import config, runtime

    while not runtime.exists():
        time.sleep(0.1)
    local_url = site.local_url(config.get_option("server.port"))
    lines = ["RockRel is running. Press Ctrl+C to stop it.", f"  URL: {local_url}"]
    if site.url:
        lines.append(f"  For visitors: {site.url}")
    if site.address not in _LOOPBACK:
        lines.append("  It is open to your network, and has no login.")
    elif site.url:
        lines.append("  It listens on this machine only, so visitors need a proxy.")
    print("\n".join(lines), flush=True)
    if open_browser:
        webbrowser.open(local_url)
