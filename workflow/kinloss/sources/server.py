"""Talking to a server: what its failures mean, and the login of HMD and HFD."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from html.parser import HTMLParser
from http import HTTPStatus
from urllib.parse import urljoin, urlsplit

import requests

from kinloss.sources.catalogue import Download

_WORTH_RETRYING = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
_TOKEN = "__RequestVerificationToken"
_THIS_MACHINE = ("127.0.0.1", "::1", "localhost")


class DownloadError(Exception):
    """An attempt failed; the text says how."""


class PassingError(DownloadError):
    """Another attempt may succeed."""


class NotFoundError(DownloadError):
    """The server answers, and has no such file."""


class _Page(HTMLParser):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.links: list[str] = []
        self.hidden: dict[str, str] = {}
        self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "a":
            self.links.append(given.get("href", "").replace("\\", "/"))
        elif tag == "input" and given.get("type") == "hidden" and "name" in given:
            self.hidden[given["name"]] = given.get("value", "")


@contextmanager
def request_file(download: Download, start: int, time_out: float) -> Iterator[requests.Response]:
    """The server's reply for the file from byte `start`, after logging in if it needs that."""
    # Ranges count the bytes as sent, so they must not be compressed on the way.
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={start}-"} if start else {})
    try:
        with requests.Session() as session:
            if download.account:
                _log_in(session, download, time_out)
            url = _linked(session, download, time_out) if download.is_linked else download.url
            with session.get(url, headers=headers, stream=True, timeout=time_out) as reply:
                if reply.status_code != HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
                    _check_status(reply, download)
                yield reply
    except requests.exceptions.SSLError:
        raise DownloadError("no connection: the secure connection could not be set up") from None
    except requests.exceptions.ChunkedEncodingError:
        raise PassingError("no connection: the transfer was cut off") from None
    except requests.RequestException:
        raise PassingError("no connection: the server does not answer") from None


def is_web_page(start: bytes) -> bool:
    return start.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<")


def login_refused(download: Download) -> DownloadError:
    return DownloadError(
        "login refused: no table came, so the login probably failed. Check "
        f"{' and '.join(download.credentials)}; an account from before the site changed in 2022 "
        f"must be registered again at {download.base}/Account/UserAgreement"
    )


def _log_in(session: requests.Session, download: Download, time_out: float) -> None:
    user, password = map(os.environ.get, download.credentials)
    if not (user and password):
        raise DownloadError(
            f"it needs a free account at {download.base}, given in the environment variables "
            + " and ".join(download.credentials)
        )
    url = f"{download.base}/Account/Login"
    if urlsplit(url).scheme != "https" and urlsplit(url).hostname not in _THIS_MACHINE:
        raise DownloadError("a password is only sent to an https address")
    form = session.get(url, timeout=time_out)
    _check_status(form, download, f"login page at {url}")
    hidden = _Page(form.text).hidden
    if _TOKEN not in hidden:
        raise DownloadError(f"the site has changed: {url} has no login form that kinloss knows")
    # Not redirected, so that the password goes to this address and no other.
    fields = {**hidden, "Email": user, "Password": password}
    reply = session.post(url, fields, timeout=time_out, allow_redirects=False)
    _check_status(reply, download, f"login page at {url}")


def _linked(session: requests.Session, download: Download, time_out: float) -> str:
    page = session.get(download.url, timeout=time_out)
    _check_status(page, download)
    for link in _Page(page.text).links:
        if link.endswith(f"/{download.file}"):
            return urljoin(page.url, link)
    if "/Account/" in page.url:
        raise login_refused(download)
    raise NotFoundError(f"not found: this page has no link to {download.file}")


def _check_status(reply: requests.Response, download: Download, what: str = "such file") -> None:
    status = reply.status_code
    if status in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
        raise NotFoundError(f"not found: the server has no {what} (HTTP {status})")
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR or status in _WORTH_RETRYING:
        raise PassingError(f"the server is failing or busy (HTTP {status})")
    if download.account and status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        raise login_refused(download)
    if status >= HTTPStatus.BAD_REQUEST:
        raise DownloadError(f"the server refused the request (HTTP {status})")
