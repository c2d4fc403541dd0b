"""A mesh for each index, against one mesh for all and over sizes."""

from functools import partial

from .output import heading, row
from .programs import fastest, ours
from .scaling import tenfold

case = partial(ours, "multilevel/multilevel-square", "reference=null", "snapshots=[]", "claims=null")
# The single level has its own defaults, and cannot mark both ways at once.
SINGLE = "method={}"


def compare(quick: bool, repeats: int) -> None:
    heading("multilevel, two threads", "dofs", "seconds", "MB", "dofs ÷ one mesh's", "time ÷ one mesh's")
    for tolerance in ["5e-3"] if quick else ["5e-3", "1.5e-3", "7e-4"]:
        own = partial(case, f"stop.tolerance={tolerance}", threads=2)
        multi, single = fastest([own, partial(own, SINGLE)], repeats)
        shares = f"{multi.dofs / single.dofs:.3f}", f"{multi.seconds / single.seconds:.2f}"
        row(f"to {tolerance}", multi.dofs, f"{multi.seconds:.2f}", round(multi.megabytes), *shares)
    if not quick:
        tenfold([("multilevel", case, 100_000)], repeats)
