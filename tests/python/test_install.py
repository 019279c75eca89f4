import os
import shutil
import subprocess
import sys

from helpers import CLONE


def test_pip_installs_it_from_a_git_url_and_it_runs_without_the_clone_or_a_deno_on_the_path(tmp_path):
    repository, target = tmp_path / "repository", tmp_path / "with space"
    shutil.copytree(CLONE / "lib", repository / "lib")
    for name in ["mod.ts", "deno.json", "deno.lock"]:
        shutil.copy(CLONE / name, repository)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for command in [["init", "-q"], ["add", "."], [*author, "commit", "-qm", "Test"]]:
        subprocess.run(["git", *command], cwd=repository, check=True)
    url = f"git+{repository.as_uri()}#subdirectory=lib/python"
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", target, url], check=True)
    shutil.rmtree(repository)

    repository.mkdir()
    (repository / "deno.json").write_text("not JSON")
    script = """
import roadbook
env = roadbook.MetaDriveEnv({"agent_policy": roadbook.ExpertPolicy})
env.reset()
print(roadbook.__file__, env.step()[4]["acceleration"] > 0)"""
    environment = {**os.environ, "PATH": "", "PYTHONPATH": str(target)}
    output = subprocess.check_output([sys.executable, "-c", script], cwd=repository, env=environment, text=True)
    assert output == f"{target / 'roadbook/__init__.py'} True\n"
