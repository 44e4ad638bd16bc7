"""A class on the shipped JupyterHub: memory, and the wait for a slider. As root, on Linux.

It makes accounts, and deletes them. Each student logs in for the first time, sees the contents,
runs a lesson and moves a slider, by the messages that a browser would send through the hub.
"""

import argparse
import json
import os
import random
import re
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import psutil

from tests.install.school import Kernel, Visitor, running_hub, why_not

LESSON = "notebooks/fr/01_type_a.ipynb"
# The lesson's own, and the one with the course's slowest slider.
WIDGETS = ("readings", "intervals")
SECONDS = 5
PAUSE = 1.0


class Slider:
    """The first slider of a widget."""

    def __init__(self, kernel: Kernel, widget: str) -> None:
        made = [one["content"] for one in kernel.run(f"kit.widgets.{widget}()")]
        slider = next(one for one in made if "'SelectionSliderModel'" in str(one.get("data")))
        state = slider["data"]["state"]
        self._kernel, self._name = kernel, slider["comm_id"]
        self._place, self._stops = state["index"], len(state["_options_labels"])

    def move(self) -> float:
        """Seconds from the move to the arrival of the new picture and its sentence."""
        self._place = (self._place + 1) % self._stops
        data = {"method": "update", "state": {"index": self._place}, "buffer_paths": []}
        began = time.perf_counter()
        answers = self._kernel.send("comm_msg", {"comm_id": self._name, "data": data})
        assert any(one.get("buffers") for one in answers), "no picture came"
        return time.perf_counter() - began


def see_contents(visitor: Visitor, address: str) -> None:
    page = visitor.ask(address)
    kernel = re.search(r'"kernelId": "([\w-]+)"', page.text)[1]
    visitor.ask(f"api/kernels/{kernel}", "DELETE").raise_for_status()


def run_lesson(visitor: Visitor, kernels: ExitStack) -> Kernel:
    kernel = kernels.enter_context(visitor.kernel(LESSON))
    for cell in json.loads(visitor.ask(f"files/{LESSON}").content)["cells"]:
        if cell["cell_type"] == "code":
            assert all(one["msg_type"] != "error" for one in kernel.run("".join(cell["source"])))
    return kernel


def processor_seconds(hub: psutil.Process) -> float:
    """Of the hub, its proxy, the servers and their kernels, ended ones included."""
    return sum(sum(one.cpu_times()[:4]) for one in (hub, *hub.children(recursive=True)))


def megabytes(processes: list[psutil.Process]) -> float:
    """Proportional set size: a page that n processes share counts for 1/n in each."""
    return sum(one.memory_full_info().pss for one in processes) / 1e6


def waits(slider: Slider, pause: float, seed: int) -> list[float]:
    """With no pause, it is a drag: the browser sends a value as soon as the last is drawn."""
    chance, end, found = random.Random(seed), time.monotonic() + SECONDS, []
    while time.monotonic() < end:
        time.sleep(chance.uniform(0, 2 * pause))
        found.append(slider.move())
    return found


def measure(count: int, environment: str | None) -> None:
    people = {f"s{number}": ["fr"] for number in range(count)}
    with (
        running_hub(people, environment) as hub,
        ExitStack() as open_kernels,
        ThreadPoolExecutor(count) as pool,
    ):

        def together(step, *columns):
            """The results, the seconds until the last has ended, and the processor's seconds."""
            began, used = time.monotonic(), processor_seconds(hub.process)
            results = list(pool.map(step, *columns))
            return results, time.monotonic() - began, processor_seconds(hub.process) - used

        def stage(title, step, *columns):
            results, seconds, used = together(step, *columns)
            each = megabytes([one for v in visitors for one in v.account.processes()]) / count
            print(
                f"| {title} | {seconds:.0f} s | {used / count:.1f} s | {each:.0f} MB |", flush=True
            )
            return results

        visitors = [Visitor(hub, account) for account in hub.accounts.values()]
        print(f"The hub and its proxy: {megabytes([hub.process, *hub.process.children()]):.0f} MB.")
        print(f"\n| {count} at once | Until the last | Processor, each | Memory, each |")
        print("|---|--:|--:|--:|")
        pages = stage("First login", Visitor.log_in, visitors)
        stage("The contents page, seen and left", see_contents, visitors, pages)
        kernels = stage("Lesson 1, all run", lambda one: run_lesson(one, open_kernels), visitors)

        print("\n| Widget | Students | Median wait | 95th centile | Frames | Processor, a frame |")
        print("|---|---|--:|--:|--:|--:|")
        for widget in WIDGETS:
            sliders = list(pool.map(Slider, kernels, [widget] * count))
            for title, some, pause in [
                ("1, dragging", 1, 0),
                (f"{count}, a move a second", count, PAUSE),
                (f"{count}, all dragging", count, 0),
            ]:
                lists, _, used = together(waits, sliders[:some], [pause] * some, range(some))
                found = 1000 * np.concatenate(lists)
                figures = f"{np.median(found):.0f} ms | {np.percentile(found, 95):.0f} ms"
                frames = f"{len(found)} | {1000 * used / len(found):.0f} ms"
                print(f"| `{widget}` | {title} | {figures} | {frames} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.hub", description=__doc__)
    parser.add_argument("--students", type=int, default=15)
    parser.add_argument("--environment", help="one that has the kit and its hub extra already")
    given = parser.parse_args()
    if reason := why_not():
        raise SystemExit(reason)
    memory = psutil.virtual_memory().total / 1e9
    print(f"{os.cpu_count()} cores, {memory:.0f} GB, load {os.getloadavg()[0]:.1f} at the start.")
    measure(given.students, given.environment)


if __name__ == "__main__":
    main()
