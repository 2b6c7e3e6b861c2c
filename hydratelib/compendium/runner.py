"""Run the notebooks with papermill. `python -m hydratelib.compendium.runner [NOTEBOOK]` stores their outputs."""

import json
import os
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

from hydratelib.core.errors import InputError, unknown
from hydratelib.core.parameters import ROOT
from hydratelib.core.writing import write_whole

NOTEBOOKS = ROOT / "notebooks"
FIGURES = ROOT / "figures"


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


def execute(notebook: Path, kernel: str, values: Mapping[str, Any], cwd: Path | None = None) -> Any:
    """Run one notebook with these parameters, say so, and return it with its outputs."""
    import papermill

    start = time.perf_counter()
    sys.stderr.write(f"running  {notebook.stem}\n")
    try:
        known = papermill.inspect_notebook(str(notebook))
        for name in values:
            if name not in known:
                raise unknown(f"parameter of {notebook.stem}", name, known)
        ran = papermill.execute_notebook(
            str(notebook), None, dict(values), kernel_name=kernel, progress_bar=False, cwd=cwd
        )
    except InputError:
        raise
    except papermill.PapermillExecutionError as error:
        raise NotebookError(
            f"{notebook.name} failed in cell {error.exec_count}: {error.ename}: {error.evalue}"
        ) from None
    except (RuntimeError, ValueError, OSError) as error:  # the kernel died, or the file is no notebook
        raise NotebookError(f"{notebook.name} failed: {error}") from None
    sys.stderr.write(f"finished {notebook.stem} in {time.perf_counter() - start:.0f} s\n")
    return ran


def reproduce(
    out: Path, names: Sequence[str] = (), values: Mapping[str, Any] | None = None, folder: Path = NOTEBOOKS
) -> None:
    """Run notebooks into `out`. Nothing there changes unless all of them succeed."""
    from .gallery import TITLE, read_text_table, write_gallery
    from .report import CONTENTS

    notebooks, page = select(names, folder), out / "README.md"
    if values and len(notebooks) > 1:
        raise InputError("parameters belong to one notebook. Name it, as in: reproduce 03 -p p_max_MPa 50")
    if values and (out.resolve() == FIGURES or "out" in values):
        raise InputError("a run with parameters must not replace the compendium's figures. Choose a folder with --out.")
    if page.exists() and not page.read_text(encoding="utf-8", errors="replace").startswith(TITLE):
        raise InputError(f"--out: {page} is not a gallery page and would be replaced. Choose another folder.")
    out.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".", suffix=".staging", dir=out) as staging:
        values = {**(values or {}), "out": str(Path(staging).resolve())}
        with own_kernel() as kernel, ThreadPoolExecutor(2) as pool:  # each thread waits for a kernel of its own
            list(pool.map(lambda notebook: execute(notebook, kernel, values), notebooks))
        for new in Path(staging).iterdir():
            target = out / new.name
            target.mkdir(exist_ok=True)
            before = set(read_text_table(target / CONTENTS)["file"]) if (target / CONTENTS).exists() else set()
            for file in target.iterdir():  # only what an earlier run made may go
                if file.name in before and not (new / file.name).exists():
                    file.unlink()
            for file in new.iterdir():
                file.replace(target / file.name)
    write_gallery(out)


def refresh(names: Sequence[str] = (), folder: Path = NOTEBOOKS) -> None:
    """Store fresh outputs in the notebooks, without timings or anything else that changes from run to run."""
    import nbformat

    for path in select(names, folder):
        with own_kernel() as kernel:
            notebook, ran = nbformat.read(path, 4), execute(path, kernel, {}, cwd=folder)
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
