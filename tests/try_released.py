"""`make compat`: run the notebooks of release c26f72e, unchanged, on this library. Takes numbers, such as 03."""

import subprocess
import sys
import tempfile
from pathlib import Path

from hydratelib.compendium.runner import reproduce

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "c26f72e"


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in git("ls-tree", "--name-only", f"{RELEASE}:notebooks").decode().split():
            (folder / name).write_bytes(git("show", f"{RELEASE}:notebooks/{name}"))
        reproduce(folder / "out", sys.argv[1:], folder=folder)
    print(f"The notebooks of {RELEASE} run.")


if __name__ == "__main__":
    main()
