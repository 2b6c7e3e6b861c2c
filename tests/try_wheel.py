"""`make wheel`: build the wheel, install it outside the checkout, and use it there.

The new environment borrows its dependencies from the current one, so this needs no network.
"""

import os
import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path

from hydratelib.compendium.changes import same

ROOT = Path(__file__).resolve().parent.parent
PAPER = "03"


def files(top, pattern):
    names = (path.relative_to(top) for path in top.rglob(pattern))
    return {name for name in names if not any(part.startswith(".") or part == "results" for part in name.parts)}


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve()

        def run(*command):
            env = os.environ | {"PYTHONPATH": ""}
            return subprocess.run(command, cwd=folder, env=env, check=True, stdout=subprocess.PIPE, text=True).stdout

        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
        venv.create(folder / "env", symlinks=True)
        python, command = folder / "env/bin/python", folder / "env/bin/hydratelib"
        run(
            sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index", *folder.glob("*.whl")
        )
        packages = Path(run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip())
        (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
        assert run(python, "-c", "import hydratelib; print(hydratelib.__file__)").startswith(str(folder))

        (folder / "points.csv").write_text("gas,p_MPa\nCH4=0.9;C3H8=0.1,5\n")
        assert ",sII,ok," in run(command, "predict", "points.csv")
        for part, pattern in [("data", "*.*"), ("notebooks", "*.ipynb")]:
            assert files(ROOT / part, pattern) <= files(packages / "hydratelib" / part, pattern), part
        for package in ("hydratelib", "hydratekit"):
            assert files(ROOT / package, "*.py") <= files(packages / package, "*.py"), package
        run(command, "reproduce", PAPER, "--out", "out")  # nbval runs them all; they find their data as this one does
        assert files(folder / "out", f"{PAPER}*/*") == files(ROOT / "figures", f"{PAPER}*/*")
        for table in files(ROOT / "figures", f"{PAPER}*/*.csv"):
            assert same(ROOT / "figures" / table, folder / "out" / table), table
    print(f"The installed wheel predicts, and notebook {PAPER} and its audit give the stored tables from it.")


if __name__ == "__main__":
    main()
