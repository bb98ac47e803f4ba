"""One polite request, through the system's proxy and certificates, with a plain message for each way it can fail."""

import os
import re
import ssl
import time
from typing import Any
from urllib.parse import urlencode, urlsplit

import requests
import truststore

from climort_engine import __version__
from climort_engine.common.messages import InputError
from climort_engine.common.progress import Progress

WAITS = (2, 5, 15)
"""Seconds before each further try."""
TIME_OUTS = (15, 120)
"""Seconds to connect, and of silence."""
MOST_BYTES = 60_000_000
_LONGEST_WAIT, _LONGEST_REPLY = 30, 600


class Failure(InputError):
    """The link gives the same reply in a browser."""

    def __init__(self, cause: str, link: str, may_pass: bool = False, wait: float = 0) -> None:
        self.cause, self.link, self.may_pass, self.wait = cause, link, may_pass, wait
        super().__init__(
            f"{cause} You can also open this link in a browser, and add the saved file as any other: {link}"
        )


def address(usual: str, variable: str, query: dict[str, Any] | list[tuple[str, str]], last_part: str = "") -> str:
    """The variable may name a mirror by any leading part of the usual address."""
    if mirror := os.environ.get(variable, "").rstrip("/"):
        path, own = urlsplit(usual).path, urlsplit(mirror).path
        shared = [end for end in range(len(path), 0, -1) if own.endswith(path[:end]) and path[end : end + 1] in "/"]
        usual = mirror + (path[shared[0] :] if shared else "" if own else path)
    return f"{usual}{'/' * bool(last_part)}{last_part}?{urlencode(query, safe=',')}"


class _SystemTrust(requests.adapters.HTTPAdapter):
    """Office networks sign with certificates of their own, which only the system knows."""

    def build_connection_pool_key_attributes(self, *arguments: Any, **more: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*arguments, **more)
        return host, {**pool, "ssl_context": truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)}


def fetch(service: str, link: str, progress: Progress) -> bytes:
    for wait in WAITS:
        try:
            return _once(service, link, progress)
        except Failure as failure:
            if not failure.may_pass or failure.wait > _LONGEST_WAIT:
                raise
            until = time.monotonic() + (failure.wait or wait)
            while time.monotonic() < until:
                progress.step(0, f"Waiting for {service}")
                time.sleep(0.05)
    return _once(service, link, progress)


def _once(service: str, link: str, progress: Progress) -> bytes:
    content, deadline = bytearray(), time.monotonic() + _LONGEST_REPLY
    too_large = Failure(f"{service}'s reply is far larger than such data can be. Try again later.", link)
    try:
        with requests.Session() as session:
            session.mount("https://", _SystemTrust())
            headers = {"User-Agent": f"Climort/{__version__}"}
            with session.get(link, headers=headers, timeout=TIME_OUTS, stream=True) as reply:
                if (size := reply.headers.get("Content-Length", "")).isdecimal() and int(size) > MOST_BYTES:
                    raise too_large
                for part in reply.iter_content(2**16):
                    progress.check()
                    content += part
                    if len(content) > MOST_BYTES:
                        raise too_large
                    if time.monotonic() > deadline:
                        raise requests.Timeout
    except requests.RequestException as error:
        raise _unreached(service, link, error) from None
    if failure := _refusal(service, link, reply, bytes(content[:4000]).decode("utf-8", "replace")):
        raise failure
    return bytes(content)


def _unreached(service: str, link: str, error: Exception) -> Failure:
    kinds = requests.exceptions
    if isinstance(error, kinds.SSLError):
        return Failure(
            f"This computer does not trust the certificate that came for {service}. Ask your IT staff.", link
        )
    if isinstance(error, kinds.ProxyError):
        return Failure(f"The network's proxy would not connect to {service}. Ask your IT staff.", link)
    if isinstance(error, kinds.Timeout) or "timed out" in str(error):
        return Failure(f"{service} did not answer in time. Try again later.", link)
    if isinstance(error, kinds.ChunkedEncodingError | kinds.ContentDecodingError):
        return Failure(f"{service}'s reply was cut off. Try again.", link, may_pass=True)
    return Failure(f"{service} cannot be reached. Check that this computer is online, and try again.", link)


def _refusal(service: str, link: str, reply: requests.Response, start: str) -> Failure | None:
    status, asked = reply.status_code, reply.headers.get("Retry-After", "")
    wait = float(asked) if asked.isdecimal() else 0
    if "ASYNCHRONOUS_RESPONSE" in start or "<queued>" in start:
        return Failure(f"{service} has put the request in a queue. Try again in a few minutes.", link, True)
    if status == 429:
        return Failure(
            f"{service} has had too many requests from this network. Try again in a few minutes.", link, True, wait
        )
    if status >= 500:
        return Failure(f"{service} is out of order (error {status}). Try again later.", link, True, wait)
    if status == 413:
        return Failure(f"{service} finds the request too big. Choose a smaller place, or fewer.", link)
    if status in (401, 403, 407) or (status < 400 and re.search(r"<(!doctype html|html|form)", start, re.IGNORECASE)):
        return Failure(
            f"A web page came in place of {service}'s data, perhaps to sign in to the network. Sign in, and try again.",
            link,
        )
    if status >= 400:
        said = re.search(r'(?:"label": ?"|"msg": ?"|"messages": ?\["|<faultstring>)([^"<]{1,200})', start)
        reason = f": {said[1].rstrip('.')}" if said else ""
        return Failure(f"{service} refused the request (error {status}{reason}). A newer Climort may be needed.", link)
    return None if start.strip() else Failure(f"{service}'s reply was empty. Try again later.", link, True)
