"""`cayley watch` serves pages from memory, on the loopback interface only, and rebuilds them on each save."""

import errno
import re
import socket
import sys
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from html import escape
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from socketserver import ThreadingTCPServer
from urllib.parse import quote, unquote, urlsplit

from cayley._errors import CayleyError, Position, case_error
from cayley.api.building import BuildResult, BuildSettings, typeset
from cayley.document.templating import Templates
from cayley.engine.planner import load_plan
from cayley.jobs.batch import case_files
from cayley.jobs.pool import Failure, Job, WorkerPool
from cayley.reading.course import DEFAULTS_FILE, Course, find_course
from cayley.reading.text.source import Text

_POLL_SECONDS = 0.01


@dataclass
class _Page:
    """A page with the signatures of its sources at its last build. After an error, `html` is the last good version."""

    case: Path
    title: str
    html: str = ""
    error: str = ""
    signatures: dict[Path, object] = field(default_factory=dict)

    def is_stale(self) -> bool:
        return not self.signatures or any(_file_signature(path) != old for path, old in self.signatures.items())


@dataclass
class _Site:
    templates: Templates
    pages: dict[str, _Page] = field(default_factory=dict)
    version: int = field(default_factory=time.time_ns)
    changed: threading.Condition = field(default_factory=threading.Condition)

    def content(self, address: str) -> tuple[HTTPStatus, str]:
        """Return the status and HTML for an address. A missing page reloads too, since its case file may come back."""
        with self.changed:
            pages, version = dict(self.pages), self.version
        is_only_page = not address and len(pages) == 1
        page = next(iter(pages.values())) if is_only_page else pages.get(address.removesuffix(".html"))
        preview = self.templates.get_template("page/preview.html")
        if page is None and address:
            error = f"No case file produces {address}. This page reloads when one does."
            return HTTPStatus.NOT_FOUND, "<!DOCTYPE html>" + preview.render(version=version, error=escape(error))
        html = page.html if page else _index_page({link: p.title for link, p in pages.items()}, self.templates)
        script = preview.render(version=version, error=escape(page.error if page else ""))
        return HTTPStatus.OK, (html or "<!DOCTYPE html>") + script

    def publish(self) -> None:
        with self.changed:
            self.version += 1
            self.changed.notify_all()


def _index_page(titles: Mapping[str, str], templates: Templates) -> str:
    """Render the list of pages from a mapping of links to titles."""
    sections: dict[str, list[dict[str, str]]] = {}
    for link, title in titles.items():
        sections.setdefault(escape(link.rpartition("/")[0]), []).append({"title": escape(title), "link": quote(link)})
    return templates.get_template("page/index.html").render(sections=sections)


def _handler(site: _Site) -> type[BaseHTTPRequestHandler]:
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            address = urlsplit(self.path)
            # Refuse any other host name, to prevent DNS rebinding.
            if self.headers.get("Host", "").rpartition(":")[0] not in ("127.0.0.1", "localhost"):
                self.send_error(403)
            elif address.path == "/.version":
                with site.changed:
                    site.changed.wait_for(lambda: str(site.version) != address.query, 20)
                self.respond(HTTPStatus.OK, str(site.version))
            else:
                self.respond(*site.content(unquote(address.path).lstrip("/")))

        def respond(self, status: HTTPStatus, text: str) -> None:
            with suppress(ConnectionError):
                self.send_response(status)
                self.send_header("Content-Type", "text/html; charset=utf-8")
                self.send_header("Cache-Control", "no-store")
                self.end_headers()
                self.wfile.write(text.encode())

        def log_message(self, format: str, *args: object) -> None:
            pass

    return Handler


def _file_signature(path: Path) -> object:
    with suppress(OSError, ValueError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size, status.st_ino
    return None


class _Server(ThreadingTCPServer):
    """A threaded server. `HTTPServer` would first look up the host name, which can take many seconds on macOS."""

    daemon_threads = True

    def server_bind(self) -> None:
        """Refuse a busy port, which SO_REUSEADDR lets Windows bind, and macOS too if it is served on all addresses."""
        self.allow_reuse_address = sys.platform != "win32"
        with socket.socket() as probe:
            probe.settimeout(0.2)
            if self.server_address[1] and probe.connect_ex(self.server_address) == 0:
                raise OSError(errno.EADDRINUSE, "another program answers there")
        super().server_bind()


def _server(source: Path, site: _Site, port: int | None) -> _Server:
    """Listen on `port`. By default use 8000, or any free port if that is busy."""
    for candidate in (8000, 0) if port is None else (port,):
        with suppress(OSError):
            return _Server(("127.0.0.1", candidate), _handler(site))
    raise case_error(Position(str(source)), f"cannot listen on port {port}; choose another with --port")


def watch(source: Path, settings: BuildSettings, port: int | None, pool: WorkerPool) -> None:
    """Serve and rebuild the pages until the process is interrupted."""
    site = _Site(Templates(overrides=settings.templates))
    _refresh(source, site, settings, pool)
    with _server(source, site, port) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        print(f"Serving http://127.0.0.1:{server.server_address[1]}/ until Ctrl-C", flush=True)
        while True:
            start = time.thread_time()
            with suppress(OSError):  # An editor may replace a file, or its folder, during the scan.
                _refresh(source, site, settings, pool)
            # Poll a large folder less often, so that it does not keep a core busy.
            time.sleep(min(max(_POLL_SECONDS, 20 * (time.thread_time() - start)), 0.1))


def _refresh(source: Path, site: _Site, settings: BuildSettings, pool: WorkerPool) -> None:
    folder = source if source.is_dir() else source.parent
    try:
        cases = case_files(source) if source.is_dir() else [source]
    except OSError:
        return
    links = {case.relative_to(folder).with_suffix("").as_posix(): case for case in cases}
    if links.keys() != site.pages.keys():
        site.pages = {link: site.pages.get(link) or _Page(case, case.stem) for link, case in links.items()}
        site.publish()
    jobs = {Job(p.case, partial(_preview, p.case, settings)): p for p in site.pages.values() if p.is_stale()}
    for page in jobs.values():
        page.signatures = {path: _file_signature(path) for path in (*_always_watched(page.case), *page.signatures)}
    for job, result in pool.run_unordered(jobs):
        page, (built, sources) = jobs[job], (result, frozenset()) if isinstance(result, Failure) else result
        if isinstance(built, Failure):
            built.report()
            page.error = built.message
            sources |= {*page.signatures, *_related_files(built, sources, settings)}
        else:
            page.title, page.html, page.error = built.title, next(iter(built.files.values())).decode(), ""
            print(f"Built {page.case}", flush=True)
        watched, known = (*sources, *_always_watched(page.case)), page.signatures
        page.signatures = {path: known[path] if path in known else _file_signature(path) for path in watched}
        site.publish()


def _always_watched(case: Path) -> list[Path]:
    """Return the case file, and every path at which a cayley.yaml would apply to it."""
    folder = case.absolute().parent.resolve()
    return [case, *(parent / DEFAULTS_FILE for parent in (folder, *folder.parents))]


class _RecordingCourse(Course):
    """A course that also records the files that a case names but that are missing."""

    def resolve_file(self, name: Text, beside: Path) -> Path:
        self.used.add(beside.parent / name.value.strip())
        return super().resolve_file(name, beside)


def _preview(case: Path, settings: BuildSettings) -> tuple[BuildResult | Failure, frozenset[Path]]:
    """Build a case. Return the result, with the files that the build has read or looked for, even if it failed."""
    used = {case}
    try:
        course = _RecordingCourse(**vars(find_course(case, settings.root)))
        used = course.used
        built = typeset(load_plan(case, course), settings)
    except CayleyError as error:
        return Failure.from_error(error), frozenset(used)
    return built, built.sources


def _related_files(failure: Failure, sources: frozenset[Path], settings: BuildSettings) -> list[Path]:
    """Return the other files whose change may fix a failed build.

    A folder changes when an image that was named without its suffix is added. A build that was stopped at a limit
    reports no sources, but its message names the file that it was working on.
    """
    paths = [*(path.parent for path in sources), *map(Path, re.findall(r"^(.+?):\d+:\d+: ", failure.message))]
    with suppress(OSError):
        paths += settings.templates.rglob("*") if settings.templates else ()
    return paths
