"""`make compat`: run the notebooks of each release, unchanged, on this library. Takes numbers, such as 03."""

import subprocess
import sys
import tempfile
from pathlib import Path

from hydratelib.compendium.runner import reproduce

ROOT = Path(__file__).resolve().parent.parent
RELEASES = ["c26f72e", "fe1895a", "4de6b43"]


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout


def run(release):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in git("ls-tree", "-r", "--name-only", f"{release}:notebooks").decode().split():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(git("show", f"{release}:notebooks/{name}"))
        reproduce(folder / "out", sys.argv[1:], folder=folder)
    print(f"The notebooks of {release} run.")


if __name__ == "__main__":
    for release in RELEASES:
        run(release)
