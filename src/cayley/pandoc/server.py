"""A pandoc process that stays running, since starting one takes several times as long as converting a handout.

It has no sandbox, so it gets only generated Markdown, and trees that have passed the allowlist.
"""

import atexit
import json
import os
import subprocess
import threading
from contextlib import suppress

from cayley._errors import TypesetError
from cayley.pandoc.program import report_start_failure

# The loop answers each line of JSON with one line. A warning means that content was dropped, so it is a failure.
_LOOP = """
local options = pandoc.WriterOptions {wrap_text = "wrap-preserve", highlight_method = "none"}
-- The first conversions are slow, and these are made while Cayley still works on the case.
local sample = pandoc.read(pandoc.write(pandoc.read("# A\\n\\n::: b\\n[c]{.d} *e*\\n:::", "markdown"), "json"), "json")
pandoc.write(sample, "html")
pandoc.write(sample, "typst")
for line in io.lines() do
  local source, target, text = table.unpack(pandoc.json.decode(line, false))
  local warnings, done, result = pandoc.log.silence(function()
    return pcall(function() return pandoc.write(pandoc.read(text, source), target, options) end)
  end)
  for _, message in ipairs(warnings) do
    local text = pandoc.json.encode(message)
    if text:find('"verbosity":"WARNING"') then done, result = false, text end
  end
  io.write(pandoc.json.encode({done, tostring(result)}), "\\n")
  io.flush()
  collectgarbage()
end
"""


class PandocServer:
    """A converter that keeps one pandoc process running, started by `command`. A forked process starts its own."""

    def __init__(self, command: list[str]) -> None:
        self._command = [*command, "lua", "-E", "-e", _LOOP]
        self._reset()
        atexit.register(self._stop)
        with suppress(AttributeError):
            os.register_at_fork(after_in_child=self._reset)

    def _reset(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def _stop(self) -> None:
        if process := self._process:
            self._process = None
            with suppress(OSError), process:
                process.kill()

    def convert(self, text: str, source: str, target: str) -> str:
        with self._lock:
            try:
                is_done, result = json.loads(self._exchange(json.dumps([source, target, text]).encode() + b"\n"))
            except BaseException as error:
                # The reply may still arrive, and must not be taken for the reply to the next request.
                self._stop()
                if isinstance(error, OSError | ValueError):
                    raise TypesetError(f"pandoc failed: it stopped ({error})") from None
                raise
        if not is_done:
            raise TypesetError(f"pandoc failed: {result}")
        return str(result)

    def start(self) -> None:
        """Start pandoc ahead of its first use. A failure is reported only at that use."""
        with self._lock, suppress(TypesetError):
            self._spawn()

    def _spawn(self) -> None:
        if self._process is None or self._process.poll() is not None:
            pipe = subprocess.PIPE
            with report_start_failure():
                self._process = subprocess.Popen(self._command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)

    def _exchange(self, request: bytes) -> bytes:
        self._spawn()
        assert self._process and self._process.stdin and self._process.stdout
        self._process.stdin.write(request)
        self._process.stdin.flush()
        return self._process.stdout.readline()
