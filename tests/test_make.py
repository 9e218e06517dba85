import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from support import ROOT


def fake_python(path, version):
    """Write a fake Python of this version, whose environments hold a link to it and a pip that installs nothing."""
    path.write_text(
        f"""#!{sys.executable}
import os, shutil, sys
sys.version_info = {version}
if sys.argv[1] == "-c":
    exec(sys.argv[2].replace("import pip", ""))
elif sys.argv[2] == "venv":
    if "--clear" in sys.argv:
        shutil.rmtree(".venv", ignore_errors=True)
    os.makedirs(".venv/bin", exist_ok=True)
    if not os.path.exists(".venv/bin/python"):
        os.symlink(__file__, ".venv/bin/python")
"""
    )
    path.chmod(0o755)
    return path


def test_make_names_too_old_a_python_and_recovers_from_it(tmp_path):
    for name in ("Makefile", "pyproject.toml", "requirements.txt", "requirements-dev.txt"):
        shutil.copy(ROOT / name, tmp_path)
    old, new = fake_python(tmp_path / "old", (3, 9, 6)), fake_python(tmp_path / "new", (3, 13, 0))

    def make(*arguments):
        environment = {"PATH": os.environ["PATH"]}
        return subprocess.run(["make", *arguments], cwd=tmp_path, env=environment, capture_output=True, text=True)

    refused = make(f"PYTHON={old}", ".venv/installed")
    assert refused.returncode and "this is 3.9" in refused.stderr and not (tmp_path / ".venv").exists()
    subprocess.run([old, "-m", "venv", ".venv"], cwd=tmp_path, check=True)
    assert make(f"PYTHON={new}", ".venv/installed").returncode == 0
    assert (tmp_path / ".venv/bin/python").resolve() == new
    assert "requirements-dev" not in make("--dry-run", "--always-make").stdout
    assert all("requirements-dev" in make("--dry-run", target).stdout for target in ("test", "lint"))


def test_make_rebuilds_only_what_changed(tmp_path):
    for name in ("src", "templates"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("Makefile", "pyproject.toml", "requirements.txt"):
        shutil.copy(ROOT / name, tmp_path)
    for folder in ("cases/week", "build", ".venv"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / ".venv/installed").touch()
    (tmp_path / "cases/a.yaml").write_text("title: First\nsystem: {A: 1}\nderive: [smith-form]")
    (tmp_path / "cases/week/b.md").write_text("```derive\nsystem: {A: 1}\ncayley-hamilton:\n```")

    def make(*arguments, touched=None):
        if touched:
            (tmp_path / touched).touch()
        command = ["make", f"BIN={Path(sys.executable).parent}", *arguments]
        environment = {"PATH": os.environ["PATH"], "PYTHONPATH": str(tmp_path / "src"), "PYTHONDONTWRITEBYTECODE": "1"}
        log = subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True, text=True).stdout
        assert log.count("cayley build") <= 1
        return sorted(re.findall(r"(?: cases/|cli\.)(\S+)", log))

    assert make() == ["a.yaml", "gallery", "week/b.md"]
    assert '<a href="a.html">First</a>' in (tmp_path / "build/index.html").read_text()
    assert (tmp_path / "build/week/b.pdf").exists()
    assert make() == make("--question") == []
    (tmp_path / "build/week/b.tex").unlink()
    assert make("--jobs=2") == ["gallery", "week/b.md"]
    assert make("build/a.pdf", touched="cases/a.yaml") == ["a.yaml"]
    assert make() == ["gallery"]
    assert make(touched="cases/a.yaml") == ["a.yaml", "gallery"]
    assert make(touched="templates/analyses/cayley-hamilton.md") == ["gallery", "week/b.md"]
    assert make(touched="templates/page/page.typ") == ["a.yaml", "gallery", "week/b.md"]
    (tmp_path / "cases/week/b.md").write_text("```include\n../a.yaml\n```")
    assert make() == ["gallery", "week/b.md"]
    assert make(touched="cases/a.yaml") == ["a.yaml", "gallery", "week/b.md"]
    assert "a.yaml" in make("ENGINE=latex", "--dry-run")
