"""`make wheel`: build the wheel, install it outside the checkout, and use it there.

The new environment borrows its dependencies from the current one, so this needs no network.
"""

import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve()

        def run(*command):
            return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout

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
        run(command, "reproduce", "--out", "out")
        made, shipped = (
            {path.relative_to(top) for path in top.rglob("*")} for top in (folder / "out", ROOT / "figures")
        )
        assert made == shipped, made ^ shipped
    print("The installed wheel predicts and reproduces.")


if __name__ == "__main__":
    main()
