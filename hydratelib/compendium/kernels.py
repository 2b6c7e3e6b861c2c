"""The kernels that run the notebooks: alike on every user's machine, and stopped at once when a run ends."""

import asyncio
import json
import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

# No variable turns off a matplotlibrc in the working folder, so the kernel undoes whichever one was read.
_OPTIONS = ["--log-level=CRITICAL", "--IPKernelApp.exec_lines=__import__('matplotlib').rcdefaults()"]
_ENVIRONMENT = {
    **dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1"),  # small matrices: more only get in the way
    **dict.fromkeys(["PYTHONSTARTUP", "PYTHONWARNINGS", "PYTHONOPTIMIZE"], ""),
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
}


@contextmanager
def own_kernel() -> Iterator[str]:
    """The name of a kernel that runs this very Python, whatever kernels and settings the user has."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "kernels", "hydratelib")
        folder.mkdir(parents=True)
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", *_OPTIONS]
        spec = {"argv": argv, "display_name": "", "language": "python", "env": _ENVIRONMENT | {"IPYTHONDIR": scratch}}
        (folder / "kernel.json").write_text(json.dumps(spec))
        before = os.environ.get("JUPYTER_PATH")
        os.environ["JUPYTER_PATH"] = scratch
        try:
            yield folder.name
        finally:
            del os.environ["JUPYTER_PATH"]
            if before is not None:
                os.environ["JUPYTER_PATH"] = before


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


def cancel_tasks() -> None:
    """After a timeout nbclient leaves tasks in this thread's event loop, and Python would complain at its exit."""
    from jupyter_core.utils import ensure_event_loop

    loop = ensure_event_loop()
    if not loop.is_running():
        for task in asyncio.all_tasks(loop):
            task.cancel()
        loop.run_until_complete(asyncio.sleep(0.01))
