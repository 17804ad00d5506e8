"""A cookie that tells one browser from another, so that each sees only its own work."""

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rockrel_core.dashboard import store

COOKIE = "rockrel_visitor"
# Browsers keep a cookie for 400 days at most. Each visit starts them again.
_ATTRIBUTES = f"Max-Age={400 * 86400}; Path=/; HttpOnly; SameSite=Lax"


class _GiveCookie:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        if "text/html" not in request.headers.get("accept", ""):
            return await self.app(scope, receive, send)
        held = request.cookies.get(COOKIE)
        token = held if store.is_token(held) else store.new_token()

        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.append("set-cookie", f"{COOKIE}={token}; {_ATTRIBUTES}")
                headers["cache-control"] = "private, no-cache"
            await send(message)

        return await self.app(scope, receive, send_with_cookie)


MIDDLEWARE = [Middleware(_GiveCookie)]


def visitor() -> str | None:
    """None if the browser refuses cookies."""
    held = st.context.cookies.get(COOKIE)
    return held if store.is_token(held) else None
