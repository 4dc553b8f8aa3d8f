"""Reading a large file in blocks, whether it is zipped, gzipped or unpacked."""

import gzip
import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import inflate64

from kinloss.errors import KinlossError

_DEFLATE64 = 9  # Windows packs files above 2 GB with it, and Python's zipfile cannot read it
_LOCAL_HEADER = struct.Struct("<26xHH")


@contextmanager
def unpacked(path: Path) -> Iterator[IO[bytes]]:
    """The file's content as a stream. Of a zip it is the largest member, whose name varies."""
    try:
        with path.open("rb") as file:
            start = file.peek(4)[:4]
            if start.startswith(b"\x1f\x8b"):
                with gzip.open(file) as stream:
                    yield stream  # type: ignore[misc]
            elif start.startswith(b"PK"):
                with zipfile.ZipFile(file) as archive:
                    member = max(archive.infolist(), key=lambda info: info.file_size)
                    if member.compress_type == _DEFLATE64:
                        yield io.BufferedReader(_Deflate64(file, member))
                    else:
                        with archive.open(member) as stream:
                            yield stream
            else:
                yield file
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError) as why:
        raise KinlossError(
            path,
            f"it cannot be unpacked ({why})",
            "Delete it and run again. Or unpack it yourself, and give the text file its name.",
        ) from None


class _Deflate64(io.RawIOBase):
    def __init__(self, file: IO[bytes], member: zipfile.ZipInfo) -> None:
        file.seek(member.header_offset)
        file.seek(sum(_LOCAL_HEADER.unpack(file.read(_LOCAL_HEADER.size))), io.SEEK_CUR)
        self._blocks, self._pending = self._inflate(file, member), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._pending = self._pending or memoryview(next(self._blocks, b""))
        size = min(len(buffer), len(self._pending))
        buffer[:size], self._pending = self._pending[:size], self._pending[size:]
        return size

    @staticmethod
    def _inflate(file: IO[bytes], member: zipfile.ZipInfo) -> Iterator[bytes]:
        inflater, left, checksum = inflate64.Inflater(), member.compress_size, 0
        while packed := file.read(min(left, 1 << 14)):
            left -= len(packed)
            try:
                block = inflater.inflate(packed)
            except ValueError:
                raise zipfile.BadZipFile("damaged data") from None
            checksum = zlib.crc32(block, checksum)
            if block:
                yield block
        if checksum != member.CRC:
            raise zipfile.BadZipFile("wrong CRC")
