"""Solve -Laplace(u) = f on the unit square, and print the errors against a known solution."""

import argparse
import json
from typing import Any

import numpy as np
import skfem as fem
from numpy.typing import NDArray
from skfem.models.poisson import laplace

Array = NDArray[np.float64]


def exact(x: Array, y: Array) -> Array:
    return np.asarray(np.exp(x) * np.sin(np.pi * y))


def exact_gradient(x: Array, y: Array) -> Array:
    return np.array([exact(x, y), np.pi * np.exp(x) * np.cos(np.pi * y)])


def load(v: Any, w: Any) -> Any:
    return (np.pi**2 - 1) * exact(*w.x) * v


def squared_error(w: Any) -> Any:
    return (w["u"] - exact(*w.x)) ** 2


def squared_gradient_error(w: Any) -> Any:
    return ((w["u"].grad - exact_gradient(*w.x)) ** 2).sum(axis=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, required=True, help="along each side")
    parser.add_argument("--degree", type=int, choices=[1, 2], default=1)
    parser.add_argument("--bug", action="store_true", help="plant a boundary bug")
    args = parser.parse_args()

    nodes = np.linspace(0, 1, args.cells + 1)
    element = fem.ElementTriP1() if args.degree == 1 else fem.ElementTriP2()
    basis = fem.Basis(fem.MeshTri.init_tensor(nodes, nodes), element, intorder=8)

    x, y = basis.doflocs
    if args.bug:
        # The boundary values are taken half a cell off, as if at the cells' centres.
        x = x + 0.5 / args.cells
    matrix, vector = laplace.assemble(basis), fem.LinearForm(load).assemble(basis)
    system = fem.condense(matrix, vector, x=exact(x, y), D=basis.get_dofs())
    u = basis.interpolate(fem.solve(*system))

    l2 = fem.Functional(squared_error).assemble(basis, u=u) ** 0.5
    h1 = fem.Functional(squared_gradient_error).assemble(basis, u=u) ** 0.5
    print(json.dumps({"l2": l2, "h1": h1, "dofs": int(basis.N)}))


if __name__ == "__main__":
    main()
