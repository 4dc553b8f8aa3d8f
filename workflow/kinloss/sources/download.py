"""Fetching a file of the catalogue: from the mirror if it is there, else from the network."""

import fcntl
import os
import shutil
import time
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path
from typing import BinaryIO

import requests
from tqdm import tqdm

from kinloss.errors import KinlossError
from kinloss.files import atomic, sha256
from kinloss.sources.catalogue import Download, catalogue

_BLOCK = 1 << 14
_WORTH_RETRYING = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


@dataclass(frozen=True)
class Patience:
    attempts: int = 4
    first_wait: float = 1.0  # seconds; it doubles after each failed attempt
    time_out: float = 30.0  # seconds of silence


class _DownloadError(Exception):
    """An attempt failed; the text says how."""


class _PassingError(_DownloadError):
    """Another attempt may succeed."""


def fetch_from_catalogue(file: Path, mirror: str | None) -> None:
    fetch(catalogue()[file.parent.name][file.name], file, Path(mirror) if mirror else None)


def fetch(
    download: Download, target: Path, mirror: Path | None, patience: Patience | None = None
) -> None:
    """Make `target` a verified copy of `download`. It gets its name only once it is verified."""
    if target.exists() and sha256(target) == download.sha256:
        return
    copy = mirror / download.source / download.file if mirror else None
    if copy and copy.is_file():
        with atomic(target) as unfinished:
            download.check(copy)
            shutil.copyfile(copy, unfinished)
        return
    try:
        _from_network(download, target, patience or Patience())
    except _DownloadError as fault:
        also = f" (or, in the mirror, at {copy})" if copy else ""
        raise KinlossError(
            download.url,
            str(fault),
            f"Run again later, or put a copy by hand at {target}{also}. "
            f"Its SHA-256 must be {download.sha256}.",
        ) from None


def _from_network(download: Download, target: Path, patience: Patience) -> None:
    # The part that has arrived outlives a failed run, so that the next one can resume it.
    partial = target.with_name(f"{target.name}.part")
    target.parent.mkdir(parents=True, exist_ok=True)
    with partial.open("ab") as file:
        # Runs on different results folders share the downloads.
        fcntl.flock(file, fcntl.LOCK_EX)
        try:
            if not (target.exists() and sha256(target) == download.sha256):
                _retry(download, partial, file, patience)
                partial.replace(target)
        finally:
            if partial.exists() and not partial.stat().st_size:
                partial.unlink()


def _retry(download: Download, partial: Path, file: BinaryIO, patience: Patience) -> None:
    for attempt in range(patience.attempts):
        try:
            resumed = _append(download, file, patience.time_out)
            if (found := sha256(partial)) == download.sha256:
                return
            file.truncate(0)
            # After a resumed transfer the fault may lie in the older part alone.
            kind = _PassingError if resumed else _DownloadError
            raise kind(f"wrong content: the server sent a file with SHA-256 {found}")
        except _PassingError as fault:
            if attempt == patience.attempts - 1:
                raise _DownloadError(f"{fault}, after {patience.attempts} attempts") from None
            time.sleep(patience.first_wait * 2**attempt)


def _append(download: Download, file: BinaryIO, time_out: float) -> bool:
    """Add what is missing to `file`; tell whether it builds on an earlier part."""
    held = file.seek(0, os.SEEK_END)
    # Ranges count the bytes as sent, so they must not be compressed on the way.
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={held}-"} if held else {})
    try:
        with requests.get(download.url, headers=headers, stream=True, timeout=time_out) as reply:
            if held and reply.status_code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
                return True
            _check_status(reply.status_code)
            if reply.status_code != HTTPStatus.PARTIAL_CONTENT:
                held = file.truncate(0)
            length = reply.headers.get("Content-Length", "")
            with tqdm(
                desc=download.file,
                initial=held,
                total=held + int(length) if length.isdigit() else None,
                unit="B",
                unit_scale=True,
                leave=False,
                disable=None,
            ) as bar:
                for block in reply.iter_content(_BLOCK):
                    bar.update(file.write(block))
    except requests.exceptions.SSLError:
        raise _DownloadError("no connection: the secure connection could not be set up") from None
    except requests.exceptions.ChunkedEncodingError:
        raise _PassingError("no connection: the transfer was cut off") from None
    except requests.RequestException:
        raise _PassingError("no connection: the server does not answer") from None
    finally:
        file.flush()
    return held > 0


def _check_status(status: int) -> None:
    if status in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE):
        raise _DownloadError(f"not found: the server has no such file (HTTP {status})")
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR or status in _WORTH_RETRYING:
        raise _PassingError(f"the server is failing or busy (HTTP {status})")
    if status >= HTTPStatus.BAD_REQUEST:
        raise _DownloadError(f"the server refused the request (HTTP {status})")
