"""The warm process: it imports everything once, then forks for each submission (Linux).

It is sent three open pipes and the name of a folder, and never reads from the pipes: no notebook,
data or answer is ever in its memory, so a fork inherits nothing of another submission.
"""

import json
import os
import signal
import socket
import stat
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from kit.grading.running.inside import session
from kit.grading.running.inside.restraints import memory_in_use
from kit.grading.running.inside.shell import Shell
from kit.grading.running.keeper import finally_exit, keep, remove_folder
from kit.grading.running.messages import WORTH_WARMING

# What nearly every notebook does, and is slower the first time.
_REHEARSAL = """
import numpy as np
import matplotlib.pyplot as plt
import kit
import kit.questions.exercise
kit.check, kit.personal_data
x = np.random.default_rng(0).normal(size=8)
str(kit.repeated(x, "m") * kit.measure(1, "s", u=0.1))
plt.plot(x, "o", label="x")
plt.hist(x)
plt.legend()
plt.show()
"""


def serve(setup: Mapping[str, Any]) -> None:
    """Fork for each request, until the grader closes its end or is killed."""
    if sys.platform != "linux":
        raise NotImplementedError
    try:
        shell = Shell.instance()
        shell.rehearse(_REHEARSAL)
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        requests = socket.socket(fileno=setup["control"])
        while True:
            request, pipes, _, _ = socket.recv_fds(requests, 2**16, 3)
            if not request:
                break
            asked = json.loads(request)
            for module in WORTH_WARMING:
                if module in asked["modules"]:
                    with suppress(Exception):
                        import_module(module)
            if not os.fork():
                requests.close()
                finally_exit(partial(_forked, {**setup, "folder": asked["folder"]}, *pipes))
            for pipe in pipes:
                os.close(pipe)
    finally:
        if not setup["confined"]:
            remove_folder(Path(setup["folder"]))
    os._exit(0)


def _forked(setup: Mapping[str, Any], job: int, events: int, control: int) -> None:
    if sys.platform != "linux":
        raise NotImplementedError
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.setsid()
    for pipe, standard in ((job, 0), (events, 1)):
        os.dup2(pipe, standard)
        os.close(pipe)
    _reopen_files()
    keep(control, setup, partial(session.run, {**setup, "in_use": memory_in_use()}))


def _reopen_files() -> None:
    """A library may keep a font open, and forks would share their position in it."""
    for link in list(Path("/proc/self/fd").iterdir()):
        with suppress(OSError):
            descriptor = int(link.name)
            if descriptor > 2 and stat.S_ISREG(os.fstat(descriptor).st_mode):
                own = os.open(link, os.O_RDONLY)
                os.lseek(own, os.lseek(descriptor, 0, os.SEEK_CUR), os.SEEK_SET)
                os.dup2(own, descriptor, inheritable=False)
                os.close(own)
