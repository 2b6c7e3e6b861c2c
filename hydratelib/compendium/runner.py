"""Run the notebooks with papermill. `python -m hydratelib.compendium.runner [NOTEBOOK]` stores their outputs."""

import logging
import signal
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hydratelib import _kit
from hydratelib.core.errors import InputError, unknown
from hydratelib.core.parameters import ROOT
from hydratelib.core.writing import writable

from .kernels import Kernels, cancel_tasks, own_kernel
from .parameters import defaults, plain

_kit.forward(__name__)

NOTEBOOKS = ROOT / "notebooks"
FIGURES = ROOT / "figures"
TIMEOUT = 1800  # seconds that a cell may take
WORKERS = 2
# Errors whose message tells the user what to do. A kernel reports only the name, so InputError's kinds are listed.
MISTAKES = ("InputError", "UnknownSpecies", "NoSuchSheet", "UnclearMark", "NoAnalysis", "SystemExit")


class NotebookError(RuntimeError):
    """A notebook stopped with an error. The message names it."""


def select(names: Sequence[str], folder: Path) -> list[Path]:
    """The notebooks whose names start as given, such as 03; all of them if none is given."""
    notebooks = sorted(folder.glob("[0-9][0-9]_*.ipynb"))
    starts = tuple(Path(name).stem.zfill(2) for name in names)
    for start in starts:
        if not any(path.stem.startswith(start) for path in notebooks):
            raise unknown("notebook", start, (path.stem for path in notebooks))
    return [path for path in notebooks if path.stem.startswith(starts or "")]


def with_audit(notebook: Path) -> list[Path]:
    """A notebook, and then its audit if it has one: the file of the same name in audit/."""
    audit = notebook.parent / "audit" / notebook.name
    return [notebook, audit] if audit.exists() else [notebook]


def _shared_out(notebooks: Sequence[Path], values: Mapping[str, Any]) -> list[dict[str, Any]]:
    """For each notebook the values of the parameters that it has. One that none of them has is an error."""
    known = [defaults(notebook) for notebook in notebooks]
    choices = dict.fromkeys(name for names in known for name in names)
    for name in values:
        if name not in choices:
            raise unknown(f"parameter of {notebooks[0].stem}", name, choices)
    return [{name: value for name, value in values.items() if name in names} for names in known]


def execute(
    notebook: Path,
    kernel: str,
    values: Mapping[str, Any],
    cwd: Path | None = None,
    timeout: int = TIMEOUT,
    kernels: Kernels | None = None,
) -> Any:
    """Run one notebook with these parameters, say so, and return it with its outputs."""
    import papermill
    from nbclient.exceptions import CellTimeoutError

    start = time.perf_counter()
    name = f"audit/{notebook.name}" if notebook.parent.name == "audit" else notebook.name
    sys.stderr.write(f"running  {name}\n")
    try:
        ran = papermill.execute_notebook(
            str(notebook).replace("{", "{{").replace("}", "}}"),  # papermill takes a path for a template
            None,
            plain(dict(values)),
            kernel_name=kernel,
            progress_bar=False,
            start_timeout=300,
            execution_timeout=timeout or None,
            kernel_manager_class=(kernels or Kernels()).manager,
            shutdown_kernel="immediate",
            resources={"metadata": {"path": str(cwd or "")}},
        )
    except papermill.PapermillExecutionError as error:
        if error.ename in MISTAKES:
            raise NotebookError(f"{name} stopped. {error.evalue}") from None
        raise NotebookError(f"{name} failed in cell {error.exec_count}: {error.ename}: {error.evalue}") from None
    except CellTimeoutError:
        cancel_tasks()
        remedy = "Allow more with --timeout SECONDS (make: TIMEOUT=SECONDS), or 0 for no limit."
        raise NotebookError(f"{name} has a cell that ran for more than {timeout} s. {remedy}") from None
    except (RuntimeError, ValueError, OSError) as error:  # the kernel died, or the file is no notebook
        raise NotebookError(f"{name} failed: {error}") from None
    sys.stderr.write(f"finished {name} in {time.perf_counter() - start:.0f} s\n")
    return ran


@contextmanager
def _stopping_tidily() -> Iterator[None]:
    """Take `kill`, or the closing of the terminal, for Ctrl-C, so that they too leave no scratch folder behind."""
    signals = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    main = threading.current_thread() is threading.main_thread()
    signals = [number for number in signals if main and signal.getsignal(number) == signal.SIG_DFL]

    def handle(how: Any) -> None:
        for number in signals:
            signal.signal(number, how)

    def stop(*_: object) -> None:
        handle(signal.SIG_IGN)  # make sends it a second time
        raise KeyboardInterrupt

    handle(stop)
    try:
        yield
    finally:
        handle(signal.SIG_DFL)


def execute_all(notebooks: Sequence[Path], values: Mapping[str, Any], cwd: Path | None, timeout: int) -> list[Any]:
    """Run notebooks side by side, each followed by its audit. The first failure, or Ctrl-C, stops them all.

    With a `cwd`, an audit runs in its own folder, as it does in JupyterLab.
    """
    kernels, log = Kernels(), logging.getLogger("papermill")

    def run_in_turn(paths: list[Path], kernel: str) -> list[Any]:
        steps = zip(paths, _shared_out(paths, values), strict=True)
        return [execute(path, kernel, own, cwd and path.parent, timeout, kernels) for path, own in steps]

    with own_kernel() as kernel, ThreadPoolExecutor(WORKERS) as pool:
        was_disabled, log.disabled = log.disabled, True
        try:  # each thread waits for a kernel of its own
            largest_first = sorted(notebooks, key=lambda path: -sum(part.stat().st_size for part in with_audit(path)))
            started = {path: pool.submit(run_in_turn, with_audit(path), kernel) for path in largest_first}
            runs = [started[path] for path in notebooks]
            waiting = set(runs)
            while waiting:  # in short waits, since Windows does not break a long one for Ctrl-C
                done, waiting = wait(waiting, 0.2)
                for run in done:
                    run.result()
            return [ran for run in runs for ran in run.result()]
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            kernels.stop()
            log.disabled = was_disabled


@dataclass(frozen=True)
class Outcome:
    """What a run did. Files are named from its output folder."""

    ran: list[str]
    written: list[str]
    removed: list[str]
    kept: int


def _store(staging: Path, out: Path) -> tuple[list[str], list[str], int]:
    """Move in the files that really differ, and remove those that an earlier run made and this one did not."""
    from .changes import same
    from .report import CONTENTS, read_captions

    made = sorted(path.relative_to(staging) for path in staging.glob("*/*"))
    changed = [file for file in made if not same(out / file, staging / file, exactly=file.name == CONTENTS)]
    gone = []
    for folder in sorted({file.parent for file in made}):
        (out / folder).mkdir(exist_ok=True)
        before = read_captions(out / folder)
        stored = [folder / path.name for path in sorted((out / folder).iterdir())]
        gone += [file for file in stored if file.name in before and file not in made]
    for file in gone:
        (out / file).unlink()
    for file in changed:
        (staging / file).replace(out / file)
    return [file.as_posix() for file in changed], [file.as_posix() for file in gone], len(made) - len(changed)


def reproduce(
    out: Path,
    names: Sequence[str] = (),
    values: Mapping[str, Any] | None = None,
    folder: Path = NOTEBOOKS,
    timeout: int = TIMEOUT,
) -> Outcome:
    """Run notebooks into `out`. Nothing there changes unless all of them succeed, nor for rounding noise."""
    from .gallery import TITLE, write_gallery

    writable(out, folder=True)
    notebooks, page = select(names, folder), out / "README.md"
    if timeout < 0:
        raise InputError(f"--timeout: {timeout} s is negative. Give the seconds a cell may take, or 0 for no limit.")
    if values and len(notebooks) > 1:
        raise InputError("parameters belong to one notebook. Name it, as in: reproduce 03 -p p_max_MPa 50")
    if values and (out.resolve() == FIGURES or "out" in values):
        raise InputError("a run with parameters must not replace the compendium's figures. Choose a folder with --out.")
    if page.exists() and not page.read_text(encoding="utf-8", errors="replace").startswith(TITLE):
        raise InputError(f"--out: {page} is not a gallery page and would be replaced. Choose another folder.")
    out.mkdir(parents=True, exist_ok=True)
    with _stopping_tidily(), TemporaryDirectory(prefix=".", suffix=".staging", dir=out) as staging:
        execute_all(notebooks, {**(values or {}), "out": str(Path(staging).resolve())}, None, timeout)
        written, removed, kept = _store(Path(staging), out)
    return Outcome([path.stem for path in notebooks], written + write_gallery(out), removed, kept)


if __name__ == "__main__":
    try:
        _kit.module("kit.cli.refresh").refresh(sys.argv[1:])
    except (InputError, NotebookError) as failure:
        sys.exit(f"error: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)
