"""The hooks of `.pre-commit-hooks.yaml`, run by pre-commit on a local repository."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import tomllib
import yaml

MANIFEST = Path(__file__).parents[2] / ".pre-commit-hooks.yaml"


def test_the_hooks_that_build_mcfc_are_otherwise_the_same():
    hooks = {hook.pop("id"): hook for hook in yaml.safe_load(MANIFEST.read_text())}
    for name in ["mcfc-check", "mcfc-fmt"]:
        same = hooks[f"{name}-system"]
        assert hooks[name] == {**same, "language": "rust", "language_version": "stable"}
        locked = {**same, "language": "python", "language_version": "python3"}
        assert hooks[f"{name}-locked"] == locked
    package = tomllib.loads(MANIFEST.with_name("pyproject.toml").read_text())
    assert package["tool"]["maturin"]["locked"] and "mcfc" in package["project"]["scripts"]


def test_a_commit_waits_for_its_specs(tmp_path, binary):
    env = {key: value for key, value in os.environ.items() if not key.startswith("GIT_")}
    env.update(PATH=f"{binary.parent}{os.pathsep}{env['PATH']}", GIT_CONFIG_GLOBAL=os.devnull)
    env.update(PRE_COMMIT_HOME=str(tmp_path / "cache"))

    def run(folder, *command):
        merged = dict(stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        return subprocess.run(command, cwd=folder, env=env, **merged)

    def commit(folder):
        run(folder, "git", "add", ".")
        return run(folder, "git", "-c", "user.name=a", "-c", "user.email=a@b", "commit", "-m", "a")

    hooks, catalog = tmp_path / "hooks", tmp_path / "catalog"
    for folder in [hooks, catalog]:
        run(tmp_path, "git", "init", folder).check_returncode()
    shutil.copy(MANIFEST, hooks)
    commit(hooks).check_returncode()
    revision = run(hooks, "git", "rev-parse", "HEAD").stdout.strip()
    ids = [{"id": "mcfc-fmt-system"}, {"id": "mcfc-check-system"}]
    config = {"repos": [{"repo": str(hooks), "rev": revision, "hooks": ids}]}
    (catalog / ".pre-commit-config.yaml").write_text(yaml.safe_dump(config))
    run(catalog, sys.executable, "-m", "pre_commit", "install").check_returncode()

    other = '[lint]\nselect   = ["E"]\n'
    (catalog / "ruff.toml").write_text(other)
    (catalog / "pyproject.toml").write_text(other)
    assert commit(catalog).returncode == 0
    assert (catalog / "ruff.toml").read_text() == other

    (catalog / "a b.mcf").write_text("dimension 2\nnode(1,2,e)->e,e")
    assert "files were modified by this hook" in commit(catalog).stdout
    assert (catalog / "a b.mcf").read_text() == "dimension 2\nnode (1, 2, e) -> e, e\n"
    assert commit(catalog).returncode == 0

    (catalog / "class.toml").write_text("rauzy = [1, 2]\n")
    refused = commit(catalog)
    assert refused.returncode == 1 and "error[reducible]" in refused.stdout
