"""The marks by which Cayley knows its own files, and sees that one has been edited."""

import re
import zlib
from collections.abc import Mapping
from contextlib import suppress
from hashlib import sha256
from io import BytesIO
from zipfile import BadZipFile, ZipFile

SIGNATURE = "Written by Cayley"
_SEAL = re.compile(rf"(?:% |<!-- |# ){SIGNATURE}, checksum ([0-9a-f]{{16}})(?: -->)?\n\Z".encode())
_COMMENTS = {".tex": "% {}", ".html": "<!-- {} -->", ".yaml": "# {}", ".yml": "# {}", ".md": "<!-- {} -->"}
_PROPERTIES, _DESCRIPTION_END = "docProps/core.xml", "</dc:description>"
_WORD_SEAL = re.compile(rf", checksum ([0-9a-f]{{16}})(?={_DESCRIPTION_END})".encode())


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:16]


def add_checksum(content: bytes, suffix: str) -> bytes:
    """A text file ends in its checksum, and a Word file has it in its description."""
    if suffix == ".docx":
        checksum = _sum_of_parts(ZipFile(BytesIO(content)))
        return insert_into_docx(content, {_PROPERTIES: {_DESCRIPTION_END: f", checksum {checksum}"}})
    if suffix not in _COMMENTS:
        return content
    return content + _COMMENTS[suffix].format(f"{SIGNATURE}, checksum {digest(content)}").encode() + b"\n"


def is_generated(content: bytes) -> bool:
    if content.startswith(b"%PDF"):
        return SIGNATURE.encode() in content
    if content.startswith(b"PK"):
        with suppress(BadZipFile, KeyError, zlib.error, RuntimeError):
            return _is_our_word_file(ZipFile(BytesIO(content)))
    seal = _SEAL.search(content[-100:])
    return seal is not None and digest(content[: -len(seal[0])]) == seal[1].decode()


def _sum_of_parts(archive: ZipFile) -> str:
    parts = (name + digest(_WORD_SEAL.sub(b"", archive.read(name))) for name in sorted(archive.namelist()))
    return digest("".join(parts).encode())


def insert_into_docx(docx: bytes, insertions: Mapping[str, Mapping[str, str]]) -> bytes:
    """For each part of a Word file, the texts that are to stand before its closing tags."""
    result = BytesIO()
    with ZipFile(BytesIO(docx)) as old, ZipFile(result, "w") as new:
        for entry in old.infolist():
            content = old.read(entry)
            for end, text in insertions.get(entry.filename, {}).items():
                content = content.replace(end.encode(), (text + end).encode())
            new.writestr(entry, content)
    return result.getvalue()


def _is_our_word_file(archive: ZipFile) -> bool:
    """One from the first release has no checksum. An editor shows there by its name, or by the dates of the parts."""
    properties = archive.read(_PROPERTIES)
    if seal := _WORD_SEAL.search(properties):
        return seal[1].decode() == _sum_of_parts(archive)
    is_undated = all(entry.date_time[0] <= 1980 for entry in archive.infolist())
    return SIGNATURE.encode() in properties and b"lastModifiedBy" not in properties and is_undated
