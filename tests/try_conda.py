"""`make conda`: build environment.yml beside a copy of the checkout, and run reproduce, nbval and lab in it.

Takes numbers of notebooks, such as 03. Uses micromamba, mamba or conda, and needs the network.
"""

import json
import os
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

ROOT = Path(__file__).resolve().parent.parent
LEFT_OUT = shutil.ignore_patterns(".git", ".venv*", ".*_cache", "__pycache__", "results")
SETTINGS = {
    "ServerApp": {"ip": "127.0.0.1", "allow_root": True, "open_browser": False, "log_level": "ERROR"},
    "LabApp": {"open_browser": False, "news_url": None, "extension_manager": "readonly"},
}


def try_lab(make, copy, env):
    """`make lab` serves its page and the notebooks, and has a kernel and the explorer's widgets."""
    private, token = copy.parent / "jupyter", secrets.token_hex()
    private.mkdir()
    (private / "jupyter_server_config.json").write_text(json.dumps(SETTINGS))
    env = env | {f"JUPYTER_{name}_DIR": str(private) for name in ("CONFIG", "DATA", "RUNTIME")}
    with subprocess.Popen([*make, "lab"], cwd=copy, env=env | {"JUPYTER_TOKEN": token}, start_new_session=True) as lab:
        try:
            while not (found := list(private.glob("jpserver-*.json"))):
                assert lab.poll() is None, "JupyterLab did not start"
                time.sleep(0.5)
            time.sleep(2)
            url = json.loads(found[0].read_text())["url"]
            wanted = {"lab": "jupyterlab-manager", "api/contents/notebooks": "00_primer", "api/kernelspecs": "python3"}
            for page, words in wanted.items():
                assert words in build_opener(ProxyHandler({})).open(f"{url}{page}?token={token}").read().decode(), page
        finally:
            if lab.poll() is None:
                os.killpg(lab.pid, signal.SIGTERM)


def main():
    conda = next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda"])), None)
    if not conda:
        sys.exit("None of micromamba, mamba and conda is on the PATH.")
    outside = ("PYTHONPATH", "VIRTUAL_ENV", "LOCKED", "MAKEFLAGS", "PARAMS", "OUT")
    env = {name: value for name, value in os.environ.items() if name not in outside} | {"PYTHONNOUSERSITE": "1"}
    with tempfile.TemporaryDirectory() as scratch:
        copy, prefix = shutil.copytree(ROOT, Path(scratch, "checkout"), ignore=LEFT_OUT), Path(scratch, "env")

        def run(*command, cwd=copy):
            subprocess.run(command, cwd=cwd, env=env, check=True)

        run(conda, "env", "create", "--yes", "--quiet", "--file", "environment.yml", "--prefix", prefix)
        activated = [conda, "run", "--prefix", prefix]
        make = [*activated, "make", f"NOTEBOOK={' '.join(sys.argv[1:])}"]
        run(*activated, "hydratelib", "--version", cwd=scratch)
        run(*make, "reproduce")
        try_lab(make, copy, env)
        run(*make, "nbval")
        assert not (copy / ".venv").exists(), "make did not take the conda environment"
    print("make reproduce, make lab and make nbval run in the environment of environment.yml.")


if __name__ == "__main__":
    main()
