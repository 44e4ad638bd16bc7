"""A new kernel for each notebook, forked from a process that has imported the libraries (Linux).

Importing them takes longer than running most notebooks. Nothing of the kit is imported ahead, nor
is pyplot, whose presence the kit looks for.
"""

import gc
import multiprocessing
import os
import sys
import threading
import time
import uuid
from pathlib import Path
from tempfile import gettempdir

from jupyter_client import KernelManager

LIBRARIES = [
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "ipywidgets",
    "matplotlib.backends.backend_agg",
    "matplotlib.figure",
    "scipy.optimize",
    "scipy.special",
    "sympy",
]


def manager_with_no_port(**options):
    """A port that was found free may be taken by another test before the kernel listens on it."""
    sockets = Path(gettempdir(), f"kernel-{uuid.uuid4().hex[:12]}")
    return KernelManager(transport="ipc", ip=str(sockets), **options)


class ForkedKernel:
    """It stands for jupyter_client's `launch_kernel`, and for the `Popen` that this returns."""

    stdin = stdout = stderr = None

    def __init__(self, command, env, cwd, **_):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(LIBRARIES)
        flags = command[command.index("-f") :]
        self._process = context.Process(target=_serve, args=(flags, dict(env), cwd), daemon=True)
        self._process.start()
        self.pid, self.kill = self._process.pid, self._process.kill
        # Jupyter notes the kernel's group at once, to kill it later: it must not be pytest's.
        while os.getpgid(self.pid) != self.pid:
            time.sleep(0.005)

    def send_signal(self, number):
        """Only called when the kernel's group is gone, and so the kernel too."""

    def poll(self):
        return self._process.exitcode

    def wait(self):
        self._process.join()
        return self.poll()


def _serve(flags, variables, folder):
    import matplotlib
    import numpy as np
    from ipykernel.kernelapp import launch_new_instance

    os.setsid()
    gc.freeze()  # searching the libraries for garbage would copy their memory
    threading.Thread(target=_end_with_pytest, daemon=True).start()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(variables)
    # What these two would have done if they had been imported in the kernel.
    matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"
    np.random.seed()
    sys.argv = ["ipykernel_launcher", *flags]
    launch_new_instance()


def _end_with_pytest():
    multiprocessing.parent_process().join()
    os._exit(1)
