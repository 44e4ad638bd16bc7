"""Print the figures of docs/reference/performance.md. The peers are the extra ``benchmarks``."""

import argparse
import os
import platform
from importlib.metadata import PackageNotFoundError, version

from benchmarks import columns, curves, engine, grading, growth, tables, widgets
from benchmarks.timing import Race

RACES = {
    "simulation": engine.simulation,
    "propagation": engine.propagation,
    "columns": columns.columns,
    "curves": curves.curves,
    "tables": tables.reading,
    "import": engine.importing,
    "widgets": widgets.redraws,
    "grading": grading.grading,
}
PEERS = ("GTC", "metrolopy", "uncertainties", "lmfit", "pandas", "nbgrader")


def main() -> None:
    parts = [*RACES, "growth"]
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    asked = parser.parse_args().only
    try:
        versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "matplotlib", *PEERS))
    except PackageNotFoundError as missing:
        raise SystemExit(f'{missing}. Install the peers: pip install ".[benchmarks]"') from None
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}, {versions}.")
    if races := [RACES[name] for name in asked if name in RACES]:
        print(f"\n{Race.HEADER}")
        for race in (one for measure in races for one in measure()):
            print(race, flush=True)
    if "growth" in asked:
        print(f"\n{growth.HEADER}")
        for row in growth.growth():
            print(row, flush=True)


if __name__ == "__main__":
    main()
