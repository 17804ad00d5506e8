"""The `rockrel` command with the outside world replaced, for tests.

Streamlit's address look-ups are mocks before anything starts, and every socket is held to this
machine's loopback. What would have gone outside is printed instead.
"""

import os
import sys
import webbrowser
from unittest import mock

LOOPBACK = ("127.0.0.1", "localhost", "::1")


def keep_to_loopback(event, arguments):
    host = None
    if event in ("socket.bind", "socket.connect", "socket.sendto"):
        host = arguments[1][0] if isinstance(arguments[1], tuple) else None
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    if host is not None and host not in LOOPBACK:
        print(f"OUTSIDE: {event} {host}", flush=True)
        raise OSError("Tests stay on the loopback address.")


def main():
    sys.addaudithook(keep_to_loopback)
    from streamlit import net_util
    from streamlit.web import bootstrap, cli
    from streamlit.web.server.starlette.starlette_server import UvicornRunner

    from rockrel_core.cli import main as rockrel

    def looked_up():
        print("OUTSIDE: address look-up", flush=True)

    for name in ("get_external_ip", "get_internal_ip"):
        mock.patch.object(net_util, name, looked_up).start()
    mock.patch.object(webbrowser, "open", lambda url: print(f"OPENED {url}", flush=True)).start()
    if os.environ.get("ONLY_THE_WELCOME"):
        mock.patch.object(UvicornRunner, "run", lambda _: bootstrap._print_url(False)).start()
    if sys.argv[1] == "streamlit":
        cli.main(sys.argv[2:])
    sys.exit(rockrel(sys.argv[1:]))


if __name__ == "__main__":
    main()
