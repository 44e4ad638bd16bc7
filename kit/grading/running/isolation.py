"""Namespaces of its own for each submission, inside bubblewrap's sandbox (Linux).

bubblewrap hides the teacher's files and the network. But the forks of one warm process all start in
the same sandbox, so each takes its own users, processes, mounts, network and shared memory: it can
then neither see nor signal the warm process or another submission, and leaves them nothing.

This module uses the standard library alone; see `entry`.
"""

import ctypes
import os
import platform
import sys
from functools import cache
from pathlib import Path

SCRATCH = "/scratch"
SECOND_ROOT = "/.root"
DEVICES = ("/dev/null", "/dev/zero", "/dev/random", "/dev/urandom")
MOST_FILES = 20_000

# From <sched.h>, <sys/mount.h>, <sys/prctl.h>, <linux/capability.h> and <linux/keyctl.h>.
_NEW_MOUNTS, _NEW_HOST_NAME, _NEW_IPC = 0x20000, 0x4000000, 0x8000000
_NEW_USERS, _NEW_PIDS, _NEW_NETWORK = 0x10000000, 0x20000000, 0x40000000
_READ_ONLY, _NO_SUID, _NO_DEVICES, _REMOUNT = 0x1, 0x2, 0x4, 0x20
_BIND, _RECURSIVE, _PRIVATE = 0x1000, 0x4000, 0x40000
_PARENT_DEATH_SIGNAL, _DUMPABLE, _CHILD_SUBREAPER, _NO_NEW_PRIVILEGES = 1, 4, 36, 38
_CAPABILITIES_3 = 0x20080522
_KEYCTL, _JOIN_SESSION_KEYRING = {"x86_64": 250, "aarch64": 219}, 1


@cache
def _libc() -> ctypes.CDLL:
    return ctypes.CDLL(None, use_errno=True)


def _call(function: str, *arguments: object) -> None:
    if getattr(_libc(), function)(*arguments) == -1:
        code = ctypes.get_errno()
        raise OSError(code, f"{function}: {os.strerror(code)}")


def _prctl(option: int, value: int) -> None:
    _call("prctl", option, *map(ctypes.c_ulong, (value, 0, 0, 0)))


def _mount(source: str, target: str, flags: int, options: str = "") -> None:
    kind = b"tmpfs" if source == "tmpfs" else None
    _call("mount", source.encode(), target.encode(), kind, ctypes.c_ulong(flags), options.encode())


def die_with_parent(signal: int) -> None:
    """Receive this signal when the parent ends."""
    _prctl(_PARENT_DEATH_SIGNAL, signal)


def adopt_orphans() -> None:
    """Become the parent of any descendant that tries to run on in the background."""
    _prctl(_CHILD_SUBREAPER, 1)


def refuse_tracing() -> None:
    """Let no other process read or change this one's memory and open files."""
    _prctl(_DUMPABLE, 0)


def leave_keyring() -> None:
    """Leave the session's keyring, which no namespace covers, for an empty one."""
    if number := _KEYCTL.get(platform.machine()):
        _libc().syscall(ctypes.c_long(number), ctypes.c_long(_JOIN_SESSION_KEYRING), None)


def separate_next_child() -> None:
    """Make the next fork the first process of a world where it sees no other."""
    if sys.platform != "linux":
        raise NotImplementedError
    user, group = os.getuid(), os.getgid()
    _call("unshare", _NEW_USERS | _NEW_PIDS)
    Path("/proc/self/setgroups").write_bytes(b"deny")
    Path("/proc/self/uid_map").write_bytes(f"{user} {user} 1".encode())
    Path("/proc/self/gid_map").write_bytes(f"{group} {group} 1".encode())


def shut_in(folder_size: int) -> None:
    """In that fork: take an empty scratch folder, then give up the right to undo any of this."""
    if sys.platform != "linux":
        raise NotImplementedError
    _call("unshare", _NEW_MOUNTS | _NEW_NETWORK | _NEW_IPC | _NEW_HOST_NAME)
    _mount("", "/", _RECURSIVE | _PRIVATE)
    size = f"size={folder_size},nr_inodes={MOST_FILES},mode=700"
    _mount("tmpfs", SCRATCH, _NO_SUID | _NO_DEVICES, size)
    _mount("tmpfs", "/proc", _READ_ONLY | _NO_SUID | _NO_DEVICES)
    for device in DEVICES:
        # A grader run as root owns the real devices, and could change their modes.
        kept = os.statvfs(device).f_flag & (os.ST_NOSUID | os.ST_NODEV | os.ST_NOEXEC)
        _mount("", device, _REMOUNT | _BIND | _READ_ONLY | kept)
    # After chroot, the kernel refuses new user namespaces, and so new mounts of any size.
    _mount("/", SECOND_ROOT, _BIND | _RECURSIVE)
    os.chroot(SECOND_ROOT)
    os.chdir("/")
    _prctl(_NO_NEW_PRIVILEGES, 1)
    _call("capset", (ctypes.c_uint32 * 2)(_CAPABILITIES_3, 0), (ctypes.c_uint32 * 6)())
    refuse_tracing()


def works() -> bool:
    """Whether the system allows all this. The calling process is good for nothing afterwards."""
    if sys.platform != "linux":
        raise NotImplementedError
    try:
        separate_next_child()
    except OSError:
        return False
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    try:
        shut_in(2**20)
    except OSError:
        os._exit(1)
    os._exit(0)
