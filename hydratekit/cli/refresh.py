"""`make refresh`, for those who edit the notebooks: store their outputs, which nbval then compares."""

from collections.abc import Sequence
from pathlib import Path

from hydratelib.compendium.runner import NOTEBOOKS, TIMEOUT, execute_all, select, with_audit
from hydratelib.core.writing import write_whole


def refresh(names: Sequence[str] = (), folder: Path = NOTEBOOKS) -> None:
    """Store fresh outputs in the notebooks, without timings or anything else that changes from run to run."""
    import nbformat

    chosen = select(names, folder)
    paths = [path for notebook in chosen for path in with_audit(notebook)]
    notebooks = [nbformat.read(path, 4) for path in paths]
    for path, notebook, ran in zip(paths, notebooks, execute_all(chosen, {}, folder, TIMEOUT), strict=True):
        for cell, result in zip(notebook.cells, ran.cells, strict=True):
            if cell.cell_type == "code":
                live = "application/vnd.jupyter.widget-view+json"  # means nothing without its kernel
                cell.outputs = [output for output in result.outputs if live not in output.get("data", {})]
                cell.execution_count = result.execution_count
        write_whole(path, nbformat.writes(notebook) + "\n")
