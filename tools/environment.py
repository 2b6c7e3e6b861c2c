"""Run a command with the packages that it needs: python tools/environment.py EXTRAS COMMAND...

EXTRAS is `main`, or extras of pyproject.toml such as `test,site`. An active conda or virtual environment is used,
and never changed, if it has hydratelib and those packages. Otherwise, or with LOCKED=1, their locks are installed
in .venv. `lowest` stands for the oldest versions allowed, in .venv-lowest. This needs only the standard library.
The word @PARAMS in COMMAND stands for the words of the variable PARAMS, which so reach it past the shell.
"""

import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def lock(extra: str) -> Path:
    return ROOT / f"requirements/{extra}.lock"


def release(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)]


def lacks(requirement: str) -> bool:
    """Whether this Python is without a package, given as name or name>=version."""
    name, _, floor = requirement.partition(">=")
    try:
        return [*release(metadata.version(name)), 0, 0] < release(floor)
    except metadata.PackageNotFoundError:
        return True


def active_will_do(extras: list[str]) -> bool:
    import tomllib

    prefix = Path(sys.prefix).resolve()
    isolated = sys.prefix != sys.base_prefix or (prefix / "conda-meta").is_dir()
    if os.environ.get("LOCKED") == "1" or not isolated or prefix == (ROOT / ".venv").resolve() or lacks("hydratelib"):
        return False
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = project["dependencies"] + [
        item for name in extras for item in project["optional-dependencies"].get(name, [])
    ]
    if missing := [item for item in wanted if lacks(item)]:
        print(f"Using .venv, because the active environment lacks {', '.join(missing)}.", file=sys.stderr)
    return not missing


def install(folder: Path, extras: list[str]) -> Path:
    """Bring an environment up to these locks, and return its Python. A stamp for each lock saves doing it twice."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    project = os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()
    stamps = {extra: hashlib.sha256(project + lock(extra).read_bytes()).hexdigest() for extra in extras}
    files = {extra: folder / f"installed-{extra}" for extra in extras}
    stale = [extra for extra, file in files.items() if not file.exists() or file.read_text() != stamps[extra]]
    if stale or not python.exists():
        print(f"Installing the locked packages ({', '.join(extras)}) in {folder.name}", file=sys.stderr)
        if not python.exists() or not any(folder.glob("installed*")):
            subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
        if not sys.dont_write_bytecode:  # Python then compiles only what it imports, which saves some 100 MB
            pip.append("--no-compile")
        subprocess.run([*pip, *(f"--requirement={lock(extra)}" for extra in extras)], check=True)
        subprocess.run([*pip, "--no-build-isolation", "--editable", "."], cwd=ROOT, check=True)
        subprocess.run([python, "-m", "compileall", "-q", ROOT / "hydratelib", ROOT / "hydratekit"], check=True)
        for extra, file in files.items():
            file.write_text(stamps[extra])
    return python


def split(text: str) -> list[str]:
    """Words as a shell would take them, but only spaces, quotes, backslashes and a leading ~ are special."""
    try:
        words = shlex.split(text)
    except ValueError:  # a lone quote, as in Ann's.csv
        words = text.split()
    return [os.path.expanduser(word) for word in words]


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")
    if len(arguments) < 2 or not all(lock(extra).exists() for extra in arguments[0].split(",")):
        sys.exit(__doc__)
    extras, (program, *words) = arguments[0].split(","), arguments[1:]
    if "@PARAMS" in words:
        place = words.index("@PARAMS")
        words[place : place + 1] = split(os.environ.get("PARAMS", ""))
    if extras == ["lowest"]:
        python = install(ROOT / ".venv-lowest", extras)
        scripts = str(python.parent)
    elif active_will_do(extras):
        print(f"Using the active environment, {sys.prefix} (LOCKED=1 uses .venv)", file=sys.stderr)
        python, scripts = Path(sys.executable), sysconfig.get_path("scripts")
        # The code of this checkout, even if the environment has an installed copy
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    else:
        python = install(ROOT / ".venv", list(dict.fromkeys(["main", *extras])))
        scripts = str(python.parent)
    os.environ["PATH"] = os.pathsep.join([scripts, os.environ.get("PATH", "")])
    program = str(python) if program == "python" else shutil.which(program) or program
    if os.name == "nt":  # which has no true exec
        return subprocess.run([program, *words]).returncode
    os.execv(program, [program, *words])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except subprocess.CalledProcessError:
        sys.exit("error: the environment could not be installed. The lines above say why.")
    except KeyboardInterrupt:
        sys.exit(130)
