"""Installed from a git URL, which builds a wheel, the package works from any folder."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from balancing.core.environment import APP_ROOT


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    if not (shutil.which("git") and (APP_ROOT / ".git").exists()):
        pytest.skip("needs git and a clone of the repository")
    clone, target = tmp_path_factory.mktemp("clone"), tmp_path_factory.mktemp("site")
    listing = subprocess.check_output(
        ["git", "ls-files", "-co", "--exclude-standard"], cwd=APP_ROOT
    )
    for name in listing.decode().splitlines():
        if (APP_ROOT / name).is_file():
            (clone / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(APP_ROOT / name, clone / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "snapshot", "--no-gpg-sign"]):
        subprocess.run([*git, *words], cwd=clone, check=True)
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-index", "--no-deps"]
    source = f"git+{clone.as_uri()}"
    subprocess.run([*pip, "--no-build-isolation", "--target", target, source], check=True)
    return target


def test_one_top_level_name_and_a_working_command(installed, tmp_path):
    names = {path.name for path in installed.iterdir() if path.suffix != ".dist-info"}
    assert names == {"balancing", "bin"}
    env = os.environ | {"PYTHONPATH": str(installed)}
    code = "from balancing.core.environment import APP_ROOT; print(APP_ROOT)"
    root = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=env, text=True)
    assert root.startswith(str(installed))
    package = installed / "balancing"
    for name in (
        "ui/widgets/chart.js",
        "ui/style.css",
        "_app/.streamlit/config.toml",
        "_app/pages/data.py",
    ):
        assert (package / name).is_file()
    command = [installed / "bin" / "balancing", "info", "gallery:karate", "--json"]
    assert json.loads(subprocess.check_output(command, cwd=tmp_path, env=env))["rows"] == 34
    version = subprocess.check_output([command[0], "--version"], cwd=tmp_path, env=env, text=True)
    assert ("kernels in use" in version) == bool(shutil.which("cc"))
    env["BALANCING_NO_COMPILED"] = "1"
    version = subprocess.check_output([command[0], "--version"], cwd=tmp_path, env=env, text=True)
    assert "kernels not in use" in version
