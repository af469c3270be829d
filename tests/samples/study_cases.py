"""Cases, study files and misbehaving calls for the tests of studies."""

import os
import time
from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import threadpool_info

import blocksim
from blocksim.study import sweep

LAYOUT = {"kind": "slots", "rows": 3, "depth": 20, "shell": 10}


def slotted(**changes):
    """Layout B, from parameters."""
    keys = {"cavities": None, "layout": LAYOUT, "materials.clay.density": 1800}
    return blocksim.load("slots-b", keys).replace(changes)


def solid(conductivity=0.5, **keys):
    """A block without holes, whose λ_eq is its conductivity."""
    return blocksim.Case(
        block={"width": 250, "thickness": 120, "material": "clay"},
        materials={"clay": {"conductivity": conductivity}},
        **keys,
    )


def study_file(folder, text, name="study.toml"):
    """A study of `slotted()`, with these tables."""
    blocksim.save(slotted(), folder / "block.toml")
    (folder / name).write_text(f'case = "block.toml"\n{text}\n', encoding="utf-8")
    return folder / name


def here(study, out=None, run=sweep, **options):
    """Run in this process, which spares a test the start of a worker."""
    with ThreadPoolExecutor(1) as executor:
        return run(study, *([] if out is None else [out]), workers=executor, **options)


def deadly(name):
    """Ends its process if the name is "always"."""
    if name == "always":
        os._exit(1)
    return name


def most_threads():
    """The most threads that any numerical library may use."""
    return max(pool["num_threads"] for pool in threadpool_info())


def endless(*arguments):
    while True:
        time.sleep(0.001)
