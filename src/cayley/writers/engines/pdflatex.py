"""The PDF engine that compiles the LaTeX output with pdflatex."""

import errno
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from cayley._errors import CayleyError, TypesetError
from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.reading.author.diagnostics import excerpt_error
from cayley.writers.checksums import SIGNATURE
from cayley.writers.engines.errors import TOO_WIDE, glyph_error
from cayley.writers.latex import latex_images, to_latex

_ENVIRONMENT = {"SOURCE_DATE_EPOCH": "0", "FORCE_SOURCE_DATE": "1", "openin_any": "p", "openout_any": "p"}


def latex_pdf(document: Document, templates: Templates) -> bytes:
    """Compile the document. The text holds its numbers, so only the contents and links need further passes."""
    pdflatex = shutil.which("pdflatex")
    if pdflatex is None:
        raise TypesetError("the engine latex needs pdflatex, which is not on the PATH; the engine typst needs nothing")
    begin = rb"\begin{document}"
    source = to_latex(document, templates).replace(begin, rf"\pdfinfo{{/Comment ({SIGNATURE})}}".encode() + begin, 1)
    with TemporaryDirectory() as folder:
        for name, data in {"main.tex": source, **latex_images(document)}.items():
            Path(folder, name).write_bytes(data)
        command = [pdflatex, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "main.tex"]
        for _ in range(3 if rb"\tableofcontents" in source else 1 + (rb"\hyperref[" in source)):
            done = subprocess.run(command, cwd=folder, env=os.environ | _ENVIRONMENT, capture_output=True, check=False)
            if done.returncode:
                _check_disk_space(done)
                raise _error_from_log(document, source.decode(), done.stdout.decode(errors="replace"))
        return Path(folder, "main.pdf").read_bytes()


def _check_disk_space(done: subprocess.CompletedProcess[bytes]) -> None:
    if -done.returncode == getattr(signal, "SIGXFSZ", None):
        raise OSError(errno.EFBIG, os.strerror(errno.EFBIG))
    if re.search(rb"fwrite\(\) failed|No space left on device|Disk quota exceeded", done.stdout + done.stderr):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def _error_from_log(document: Document, source: str, log: str) -> CayleyError:
    """Return the error of a failed run, located at the author's character or formula if one of them is the cause."""
    if missing := re.search(r"Unicode character.*?\(U\+([0-9A-F]+)\)", log.replace("\n", "")):
        reason = "pdflatex has no glyph; use --engine typst, which sets any script"
        return glyph_error(document, chr(int(missing[1], 16)), reason)
    lines = log[max(log.find("\n!"), 0) :].strip().splitlines()[:8]
    if line_number := re.search(r"(?m)^l\.(\d+) ", log):
        read = source.split("\n")[: int(line_number[1])]
        near = [tex for tex in document.formula_sources if tex in "\n".join(read[-2 - tex.count("\n") :])]
        if tex := max(near, key=len, default=None):
            message = f"pdflatex cannot set this formula: {lines[0].lstrip('! ')}"
            return excerpt_error(document.formula_sources[tex], tex, TOO_WIDE if "too wide" in lines[0] else message)
    return TypesetError("pdflatex failed: " + "\n".join(lines))
