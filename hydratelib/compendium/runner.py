"""Run the notebooks with papermill. `python -m hydratelib.compendium.runner [NOTEBOOK]` stores their outputs."""

import asyncio
import json
import logging
import os
import secrets
import signal
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any
from unittest.mock import patch

from hydratelib.core.errors import InputError, unknown
from hydratelib.core.parameters import ROOT
from hydratelib.core.writing import writable, write_whole

NOTEBOOKS = ROOT / "notebooks"
FIGURES = ROOT / "figures"
TIMEOUT = 1800  # seconds that a cell may take
WORKERS = 2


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


@contextmanager
def own_kernel() -> Iterator[str]:
    """The name of a kernel that runs this very Python, whatever kernels the user has registered."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "kernels", "hydratelib")
        folder.mkdir(parents=True)
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", "--log-level=CRITICAL"]
        threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}  # small matrices: more only get in the way
        spec = {"argv": argv, "display_name": "", "language": "python", "env": threads}
        (folder / "kernel.json").write_text(json.dumps(spec))
        with patch.dict(os.environ, JUPYTER_PATH=scratch):
            yield folder.name


class Kernels:
    """The kernels of one run, so that Ctrl-C or a failure can stop them all in the middle of a cell."""

    def __init__(self) -> None:
        from jupyter_client.manager import AsyncKernelManager

        self.stopped = False
        self._processes: list[Any] = []
        kernels = self

        class Manager(AsyncKernelManager):
            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                # Sockets in files, where there are such: two runs that start together can pick the same TCP port
                address = os.path.join(gettempdir(), f"hydratelib-{secrets.token_hex(8)}")
                if os.name == "posix" and len(os.fsencode(address)) < 100:  # the longest that a socket may have
                    self.transport, self.ip, self.cache_ports = "ipc", address, False
                await super().start_kernel(**options)
                kernels._processes.append(self.provisioner.process)  # type: ignore[union-attr]
                if kernels.stopped:
                    kernels.stop()

        self.manager = Manager

    def stop(self) -> None:
        self.stopped = True
        for process in self._processes:
            process.kill()


def _cancel_tasks() -> None:
    """After a timeout nbclient leaves tasks in this thread's event loop, and Python would complain at its exit."""
    from jupyter_core.utils import ensure_event_loop

    loop = ensure_event_loop()
    if not loop.is_running():
        for task in asyncio.all_tasks(loop):
            task.cancel()
        loop.run_until_complete(asyncio.sleep(0.01))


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
    path = str(notebook).replace("{", "{{").replace("}", "}}")  # papermill takes a path for a template
    sys.stderr.write(f"running  {notebook.stem}\n")
    try:
        known = papermill.inspect_notebook(path)
        for name in values:
            if name not in known:
                raise unknown(f"parameter of {notebook.stem}", name, known)
        ran = papermill.execute_notebook(
            path,
            None,
            dict(values),
            kernel_name=kernel,
            progress_bar=False,
            start_timeout=300,
            execution_timeout=timeout or None,
            kernel_manager_class=(kernels or Kernels()).manager,
            shutdown_kernel="immediate",
            resources={"metadata": {"path": str(cwd or "")}},
        )
    except InputError:
        raise
    except papermill.PapermillExecutionError as error:
        raise NotebookError(
            f"{notebook.name} failed in cell {error.exec_count}: {error.ename}: {error.evalue}"
        ) from None
    except CellTimeoutError:
        _cancel_tasks()
        mend = "Allow more with --timeout SECONDS (make: TIMEOUT=SECONDS), or 0 for no limit."
        raise NotebookError(f"{notebook.name} has a cell that ran for more than {timeout} s. {mend}") from None
    except (RuntimeError, ValueError, OSError) as error:  # the kernel died, or the file is no notebook
        raise NotebookError(f"{notebook.name} failed: {error}") from None
    sys.stderr.write(f"finished {notebook.stem} in {time.perf_counter() - start:.0f} s\n")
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
    """Run notebooks side by side. The first failure, or Ctrl-C, stops them all."""
    kernels, log = Kernels(), logging.getLogger("papermill")
    with own_kernel() as kernel, patch.object(log, "disabled", True), ThreadPoolExecutor(WORKERS) as pool:
        try:  # each thread waits for a kernel of its own
            runs = [pool.submit(execute, path, kernel, values, cwd, timeout, kernels) for path in notebooks]
            waiting = set(runs)
            while waiting:  # in short waits, since Windows does not break a long one for Ctrl-C
                done, waiting = wait(waiting, 0.2)
                for run in done:
                    run.result()
            return [run.result() for run in runs]
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            kernels.stop()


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
    from .gallery import read_text_table
    from .report import CONTENTS

    made = sorted(path.relative_to(staging) for path in staging.glob("*/*"))
    changed = [file for file in made if not same(out / file, staging / file, exactly=file.name == CONTENTS)]
    gone = []
    for folder in sorted({file.parent for file in made}):
        (out / folder).mkdir(exist_ok=True)
        if (out / folder / CONTENTS).exists():
            before = set(read_text_table(out / folder / CONTENTS)["file"])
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
        raise InputError(
            f"--timeout: {timeout} s is negative. Give the seconds that a cell may take, or 0 for no limit."
        )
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


def refresh(names: Sequence[str] = (), folder: Path = NOTEBOOKS) -> None:
    """Store fresh outputs in the notebooks, without timings or anything else that changes from run to run."""
    import nbformat

    paths = select(names, folder)
    notebooks = [nbformat.read(path, 4) for path in paths]
    for path, notebook, ran in zip(paths, notebooks, execute_all(paths, {}, folder, TIMEOUT), strict=True):
        for cell, result in zip(notebook.cells, ran.cells, strict=True):
            if cell.cell_type == "code":
                live = "application/vnd.jupyter.widget-view+json"  # means nothing without its kernel
                cell.outputs = [output for output in result.outputs if live not in output.get("data", {})]
                cell.execution_count = result.execution_count
        write_whole(path, nbformat.writes(notebook) + "\n")


if __name__ == "__main__":
    try:
        refresh(sys.argv[1:])
    except (InputError, NotebookError) as failure:
        sys.exit(f"error: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)
