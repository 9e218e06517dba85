"""Runs a script on pages in Chromium, Firefox or WebKit. The page posts its result to a server on loopback."""

import json
import os
import signal
import subprocess
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from queue import Queue

PROGRAMS = {
    "chromium": ("chromium", "chromium-browser", "google-chrome"),
    "firefox": ("firefox-esr", "firefox"),
    "webkit": (*Path("/usr/lib").glob("*/webkit2gtk-4.1/MiniBrowser"), "MiniBrowser"),
}
_QUIET_FIREFOX = {
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}
_HOST = """<!DOCTYPE html><body><script type="module">
const results = {};
try {
  for (const name of %s) for (const width of %s) {
    const frame = Object.assign(document.createElement("iframe"), {src: name, width, height: 800});
    await new Promise(loaded => { frame.onload = loaded; document.body.append(frame); });
    await Promise.all([...frame.contentDocument.fonts].map(font => font.load()));
    results[`${name} at ${width}`] = (%s)(frame.contentDocument);
    frame.remove();
  }
} catch (error) { results.error = [String(error)]; }
fetch("/", {method: "POST", body: JSON.stringify(results)});
</script>"""


def _command(name, program, profile):
    if name == "firefox":
        preferences = (f"user_pref({json.dumps(key)}, {json.dumps(value)});" for key, value in _QUIET_FIREFOX.items())
        (profile / "user.js").write_text("\n".join(preferences))
        return [program, "--headless", "--no-remote", "--profile", profile]
    if name == "webkit":
        return ["xvfb-run", "--auto-servernum", program]
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
    return [program, "--headless", "--no-sandbox", "--remote-debugging-port=0", f"--user-data-dir={profile}", *quiet]


def run_in_browser(name, program, pages, widths, script, profile):
    """Run the script, a function of a document, on each page (bytes by name) at each width, and return its results."""
    results, host = Queue(), _HOST % (json.dumps(list(pages)), json.dumps(widths), script)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.end_headers()
            self.wfile.write(host.encode() if self.path == "/" else pages.get(self.path[1:], b""))

        def do_POST(self):
            results.put(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        command = [*_command(name, program, profile), f"http://127.0.0.1:{server.server_port}/"]
        environment = {"PATH": os.environ["PATH"], "HOME": str(profile), "WEBKIT_DISABLE_COMPOSITING_MODE": "1"}
        silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, env=environment, start_new_session=True, **silent) as process:
            try:
                return results.get(timeout=240)
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGTERM)
                server.shutdown()
