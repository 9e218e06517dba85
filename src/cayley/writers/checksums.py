"""The signature and the checksum by which Cayley recognises its own files, and detects that one has been edited."""

import re
import zlib
from collections.abc import Mapping
from contextlib import suppress
from hashlib import sha256
from io import BytesIO
from zipfile import BadZipFile, ZipFile

SIGNATURE = "Written by Cayley"
_TEXT_CHECKSUM = re.compile(rf"(?:% |<!-- |# ){SIGNATURE}, checksum ([0-9a-f]{{16}})(?: -->)?\n\Z".encode())
_COMMENTS = {".tex": "% {}", ".html": "<!-- {} -->", ".yaml": "# {}", ".yml": "# {}", ".md": "<!-- {} -->"}
_PROPERTIES, _DESCRIPTION_END = "docProps/core.xml", "</dc:description>"
_DOCX_CHECKSUM = re.compile(rf", checksum ([0-9a-f]{{16}})(?={_DESCRIPTION_END})".encode())


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:16]


def add_checksum(content: bytes, suffix: str) -> bytes:
    """Return the content with its checksum, which ends a text file and is in the description of a Word file."""
    if suffix == ".docx":
        checksum = _archive_digest(ZipFile(BytesIO(content)))
        return insert_into_docx(content, {_PROPERTIES: {_DESCRIPTION_END: f", checksum {checksum}"}})
    if suffix not in _COMMENTS:
        return content
    return content + _COMMENTS[suffix].format(f"{SIGNATURE}, checksum {digest(content)}").encode() + b"\n"


def is_generated(content: bytes) -> bool:
    """Return whether Cayley wrote this content. An edit is detected in every format but PDF."""
    if content.startswith(b"%PDF"):
        return SIGNATURE.encode() in content
    if content.startswith(b"PK"):
        with suppress(BadZipFile, KeyError, zlib.error, RuntimeError):
            return _is_generated_docx(ZipFile(BytesIO(content)))
    match = _TEXT_CHECKSUM.search(content[-100:])
    return match is not None and digest(content[: -len(match[0])]) == match[1].decode()


def _archive_digest(archive: ZipFile) -> str:
    parts = (name + digest(_DOCX_CHECKSUM.sub(b"", archive.read(name))) for name in sorted(archive.namelist()))
    return digest("".join(parts).encode())


def insert_into_docx(docx: bytes, insertions: Mapping[str, Mapping[str, str]]) -> bytes:
    """Insert text before closing tags. `insertions` maps each part of the Word file to its tags and their texts."""
    result = BytesIO()
    with ZipFile(BytesIO(docx)) as old, ZipFile(result, "w") as new:
        for entry in old.infolist():
            content = old.read(entry)
            for end, text in insertions.get(entry.filename, {}).items():
                content = content.replace(end.encode(), (text + end).encode())
            new.writestr(entry, content)
    return result.getvalue()


def _is_generated_docx(archive: ZipFile) -> bool:
    """Verify the checksum. A file of the first release has none, and there an editor's name or a date shows an edit."""
    properties = archive.read(_PROPERTIES)
    if match := _DOCX_CHECKSUM.search(properties):
        return match[1].decode() == _archive_digest(archive)
    is_undated = all(entry.date_time[0] <= 1980 for entry in archive.infolist())
    return SIGNATURE.encode() in properties and b"lastModifiedBy" not in properties and is_undated
