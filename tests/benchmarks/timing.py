import statistics
import time


def side_by_side(rounds, *works):
    """Each one's median time in seconds. They take turns, after one untimed round, so each meets the same load."""
    times = [[] for _ in works]
    for _ in range(rounds + 1):
        for taken, work in zip(times, works, strict=True):
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]


def row(work, beside, ours, theirs, most):
    """A line of the table in docs/performance.md. `most` is the greatest ratio that meets the target."""
    ratio = ours / theirs
    said = f"{1 / ratio:.1f}× faster" if most < 1 else f"{ratio:.2f}×"
    target = f"{1 / most:g}× faster" if most < 1 else f"{most:g}×"
    times = " | ".join(f"{each:.1f} s" if each >= 2 else f"{each * 1000:.1f} ms" for each in (ours, theirs))
    print(f"| {work} | {beside} | {times} | {said} | {target} | {'yes' if ratio <= most else 'NO'} |", flush=True)
