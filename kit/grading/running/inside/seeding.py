"""The same notebook makes the same draws at every grading, whether it sets a seed or not."""

import os
import random
import sys


def seed_everything(seed: int) -> None:
    """Generators take their seeds from the system, which is replaced by a seeded one."""
    source, seed_one = random.Random(seed), random.Random.seed

    def seeded(self: random.Random, a: object = None, version: int = 2) -> None:
        seed_one(self, source.getrandbits(64) if a is None else a, version)  # type: ignore[arg-type]

    # NumPy asks `secrets`, which asks `random`, which keeps its own name for os.urandom.
    os.urandom = random._urandom = source.randbytes  # type: ignore[attr-defined]
    random.Random.seed = seeded  # type: ignore[method-assign]
    random.seed = random._inst.seed
    random.seed()
    if legacy := sys.modules.get("numpy.random"):
        legacy.seed(source.getrandbits(32))
