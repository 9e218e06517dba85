import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from support import ROOT


def test_make_rebuilds_only_what_changed(tmp_path):
    for name in ("src", "templates"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("Makefile", "pyproject.toml", "requirements.txt"):
        shutil.copy(ROOT / name, tmp_path)
    for folder in ("cases/week", "build", ".venv"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / ".venv/installed").touch()
    (tmp_path / "cases/a.yaml").write_text("title: First\nsystem: {A: 1}\nderive: [smith-form]")
    (tmp_path / "cases/week/b.md").write_text("```derive\nsystem: {A: 1}\ncayley-hamilton:\n```")

    def made(*arguments, touched=None):
        if touched:
            (tmp_path / touched).touch()
        command = ["make", f"BIN={Path(sys.executable).parent}", *arguments]
        environment = {"PATH": os.environ["PATH"], "PYTHONPATH": str(tmp_path / "src"), "PYTHONDONTWRITEBYTECODE": "1"}
        log = subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True, text=True).stdout
        assert log.count("cayley build") <= 1
        return sorted(re.findall(r"(?: cases/|commands\.)(\S+)", log))

    assert made() == ["a.yaml", "index", "week/b.md"]
    assert '<a href="a.html">First</a>' in (tmp_path / "build/index.html").read_text()
    assert (tmp_path / "build/week/b.pdf").exists()
    assert made() == made("--question") == []
    (tmp_path / "build/week/b.tex").unlink()
    assert made("--jobs=2") == ["week/b.md"]
    assert made("build/a.pdf", touched="cases/a.yaml") == ["a.yaml"]
    assert made(touched="cases/a.yaml") == ["a.yaml", "index"]
    assert made(touched="templates/analyses/cayley-hamilton.md") == ["week/b.md"]
    assert made(touched="templates/page/page.typ") == ["a.yaml", "week/b.md"]
    (tmp_path / "cases/week/b.md").write_text("```include\n../a.yaml\n```")
    assert made() == ["index", "week/b.md"]
    assert made(touched="cases/a.yaml") == ["a.yaml", "index", "week/b.md"]
    assert "a.yaml" in made("ENGINE=latex", "--dry-run")
