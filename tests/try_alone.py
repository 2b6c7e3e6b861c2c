"""`make alone`: run the papers' notebooks and their audits where `hydratekit` cannot be imported."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

PAPERS = ["00", "01", "02", "03", "04"]


def main():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "hydratekit.py").write_text("raise ImportError('the papers must do without hydratekit')\n")
        path = os.pathsep.join(filter(None, [folder, os.environ.get("PYTHONPATH")]))

        def run(*arguments, **options):
            return subprocess.run(
                [sys.executable, *arguments], cwd=folder, env=os.environ | {"PYTHONPATH": path}, **options
            )

        control = run("-c", "import hydratelib; hydratelib.equilibrium('CH4', p=5e6)", capture_output=True, text=True)
        assert "must do without hydratekit" in control.stderr, "the kit can still be imported"
        run("-m", "hydratelib", "reproduce", *(sys.argv[1:] or PAPERS), "--out", "out", check=True)
    print("The papers' notebooks run without hydratekit.")


if __name__ == "__main__":
    main()
