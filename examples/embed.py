"""Solve in the background, watch the progress, and cancel from another thread."""

import threading
from concurrent.futures import ThreadPoolExecutor

import ucttp

problem = ucttp.generate(events=200, students=300, seed=1).problem
cancel = threading.Event()


def show(run: ucttp.Run) -> None:
    print(f"{run.seconds:.1f} s: {run.best_cost}")


with ThreadPoolExecutor() as pool:
    solving = pool.submit(ucttp.solve, problem, time_limit=5, cancel=cancel, on_progress=show, progress_interval=0.25)
    threading.Timer(1, cancel.set).start()
    print(solving.result())
