"""Solve -u'' = f on (0, 1), with u = 0 at both ends, by central differences."""

import argparse
import math


def exact(x: float) -> float:
    return math.sin(math.pi * x)


def source(x: float) -> float:
    return math.pi**2 * math.sin(math.pi * x)


def solve(cells: int) -> list[float]:
    """The values at the nodes, by elimination in the tridiagonal system."""
    h = 1 / cells
    pivots = [2.0] * cells
    loads = [h * h * source(i * h) for i in range(cells)]
    for i in range(2, cells):
        pivots[i] -= 1 / pivots[i - 1]
        loads[i] += loads[i - 1] / pivots[i - 1]
    u = [0.0] * (cells + 1)
    for i in reversed(range(1, cells)):
        u[i] = (loads[i] + u[i + 1]) / pivots[i]
    return u


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, required=True)
    cells = parser.parse_args().cells
    u = solve(cells)
    squares = sum((value - exact(i / cells)) ** 2 for i, value in enumerate(u))
    print(f"l2 = {math.sqrt(squares / cells)}")
    print(f"mean = {sum(u) / cells}")


if __name__ == "__main__":
    main()
