"""A study file run with scikit-fem and SciPy: the usual Python way to do the job.

An independent second opinion on the numbers, and a baseline for speed.
It reads the built-in shapes and Gmsh triangles, and does not validate its input.

    pip install scikit-fem scipy sympy meshio
    python skfem_study.py STUDY.toml [LEVEL ...]
"""

import contextlib
import itertools
import json
import pathlib
import re
import sys
import time
import tomllib
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp
import skfem
import sympy
from numpy.typing import NDArray
from scipy.sparse.linalg import splu

Array = NDArray[np.float64]
State = tuple[Array, Array, Array]
Table = dict[str, Any]
Formula = Callable[[Array, float], Array]
Meshed = tuple[skfem.Mesh, skfem.Element, dict[str, NDArray[Any]]]

X, T, H = sympy.symbols("x y z", real=True), sympy.Symbol("t", real=True), sympy.Symbol("h")
ERRORS = ["u_linf_l2", "grad_u_linf_l2", "ut_linf_l2", "grad_ut_linf_l2", "utt_l2_l2"]
SIDES = [("left", "right"), ("bottom", "top"), ("front", "back")]


def parse(text: object, names: Table) -> sympy.Expr:
    text = re.sub(r"\bif\(", "choose(", str(text)).replace("^", "**")
    return sympy.sympify(text, locals=names)


def compiled(expr: sympy.Expr) -> Formula:
    f = sympy.lambdify([*X, T], expr, "numpy", cse=True)
    return lambda p, t: f(*p, *[0] * (3 - len(p)), t) + np.zeros(p.shape[1])


def read_mesh(path: str, scale: int) -> Meshed:
    with contextlib.redirect_stdout(sys.stderr):
        mesh = skfem.MeshTri.load(path).refined(scale.bit_length() - 1)
    rim = mesh.boundary_facets()
    named = {k: v for k, v in (mesh.boundaries or {}).items() if not k.startswith("gmsh:")}
    sides = {name: np.intersect1d(facets, rim) for name, facets in named.items()}
    sides["default"] = np.setdiff1d(rim, np.concatenate([[], *sides.values()]))
    return mesh, skfem.ElementTriP1(), {k: v for k, v in sides.items() if len(v)}


def build_mesh(spec: Table, scale: int) -> Meshed:
    """Return the mesh, its element and the facets of each named side."""
    if "file" in spec:
        return read_mesh(spec["file"], scale)
    n = [c * scale for c in spec["cells"]]
    unit = np.array(np.meshgrid(*[np.linspace(0, 1, k + 1) for k in n], indexing="ij"))
    unit = unit.reshape(len(n), -1)
    ids = np.arange(unit.shape[1]).reshape([k + 1 for k in n])

    def corner(offset: Sequence[int]) -> NDArray[Any]:
        return ids[tuple(slice(o, o + k) for o, k in zip(offset, n))].ravel()

    if spec.get("element") == "quadrilateral":
        cells = np.array([corner(o) for o in [(0, 0), (1, 0), (1, 1), (0, 1)]])
        kind, element = skfem.MeshQuad, skfem.ElementQuad1()
    else:  # Kuhn's split: one simplex for each order of the axes
        axes = np.eye(len(n), dtype=int)
        paths = [np.cumsum([0 * axes[0], *p], 0) for p in itertools.permutations(axes)]
        cells = np.hstack([[corner(o) for o in path] for path in paths])
        kind = [skfem.MeshLine, skfem.MeshTri, skfem.MeshTet][len(n) - 1]
        element = kind.elem()
    points = unit * np.array(spec["size"])[:, None]
    if spec["shape"] == "bowl":
        half, focus = spec["size"][0] / 2, spec["focus"]
        radius, angle = np.hypot(half, focus), np.arctan2(half, focus) * (2 * unit[0] - 1)
        arc = np.array([half + radius * np.sin(angle), focus - radius * np.cos(angle)])
        top = np.array([points[0], np.full(len(angle), spec["size"][1])])
        points = (1 - unit[1]) * arc + unit[1] * top
    mesh = kind(np.ascontiguousarray(points), np.ascontiguousarray(cells))
    sides = {
        name: np.nonzero((unit[axis][mesh.facets] == end).all(0))[0]
        for axis in range(len(n))
        for end, name in enumerate(SIDES[axis])
    }
    return mesh, element, sides


def sampler(basis: skfem.AbstractBasis, pick: Callable[..., Array]) -> sp.csr_matrix:
    """The sparse map from nodal values to values at the quadrature points."""
    rows = np.arange(basis.dx.size)
    return sum(
        sp.csr_matrix(
            (pick(phi[0]).ravel(), (rows, np.repeat(dofs, basis.dx.shape[1]))),
            shape=(basis.dx.size, basis.N),
        )
        for phi, dofs in zip(basis.basis, basis.element_dofs)
    )


def factor(matrix: sp.csr_matrix) -> Callable[[Array], Array]:
    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).solve


class Level:
    def __init__(self, study: Table, level: int) -> None:
        self.plan, model, clock = study["study"], study["model"], study["time"]
        mode, scale = self.plan.get("refine", "space"), 2 ** (level - 1)
        self.steps = clock["steps"] * (1 if mode == "space" else scale)
        self.dt = clock["end"] / self.steps
        self.gamma = clock.get("gamma", 0.5)
        self.beta = clock.get("beta", (self.gamma + 0.5) ** 2 / 4)
        self.tolerance = study.get("solver", {}).get("tolerance", 1e-8)
        self.mesh, element, sides = build_mesh(study["mesh"], 1 if mode == "time" else scale)
        first = build_mesh(study["mesh"], 1)[0]
        dim, corners = first.dim(), first.p[:, first.t]
        diameter = np.linalg.norm(corners[:, :, None] - corners[:, None], axis=0).max()
        diameter /= 1 if mode == "time" else scale
        self.h = self.dt if mode == "time" else diameter

        self.c, self.b = model["c"], model["b"]
        self.k = model.get("k", model.get("beta_a", 0) / (model.get("rho", 1) * self.c**2))
        names: Table = dict(zip("xyz", X), t=T, h=diameter, c=self.c, b=self.b, k=self.k)
        names.update(abs=sympy.Abs, choose=lambda q, y, n: sympy.Piecewise((y, q), (n, True)))
        for name, value in study.get("constants", {}).items():
            names[name] = parse(value, names)

        def formula(table: Table, key: str, default: object = 0) -> sympy.Expr:
            return parse(table.get(key, default), names)

        exact = formula(self.plan, "exact") if "exact" in self.plan else None
        order = 3 if exact is None else 5
        self.basis = skfem.Basis(self.mesh, element, intorder=order)
        self.points = np.array(self.basis.global_coordinates()).reshape(dim, -1)
        self.w = self.basis.dx.ravel()
        self.V = sampler(self.basis, np.array)
        self.G = [sampler(self.basis, lambda f, i=i: f.grad[i]) for i in range(dim)]
        self.load = (self.V.T @ sp.diags(self.w)).tocsr()
        self.M = self.load @ self.V
        self.K = sp.csr_matrix(sum(g.T @ sp.diags(self.w) @ g for g in self.G))

        self.linear = model.get("equation") == "linear"
        alpha, beta = formula(model, "alpha", 1), formula(model, "beta")
        source = formula(model, "source")
        if exact is not None:
            u, ut, utt = exact, exact.diff(T), exact.diff(T, 2)
            laplace = sum((self.c**2 * u + self.b * ut).diff(x, 2) for x in X)
            if "source" not in model:
                source = (alpha - 2 * self.k * u) * utt + (beta - 2 * self.k * ut) * ut - laplace
            self.exact = [compiled(e) for e in (u, ut, utt)]
            self.exact_grad = [[compiled(e.diff(x)) for x in X[:dim]] for e in (u, ut)]
        self.alpha = compiled(alpha + formula(model, "alpha_error"))
        self.damping = compiled(beta + formula(model, "beta_error"))
        source += formula(model, "source_error")
        self.source = None if source == 0 else compiled(source)
        start = study.get("initial", {})
        self.start = (u, ut) if exact is not None else [formula(start, k) for k in ("u", "ut")]

        self.fixed, self.fluxes, self.A = [], [], 0 * self.M
        for name, facets in sides.items():
            boundary = study.get("boundary", {})
            side = boundary.get(name, boundary.get("default", {"kind": "dirichlet"}))
            if side["kind"] == "dirichlet":
                g = formula(side, "value", 0 if exact is None else exact)
                nodes = np.unique(self.mesh.facets[:, facets])
                self.fixed.append((nodes, [compiled(g.diff(T, i)) for i in range(3)]))
                continue
            given = "value" in side
            if (exact is not None and not given) or (given and side["kind"] == "absorbing"):
                sys.exit("not supported: a derived flux, or a value on an absorbing side")
            edge = skfem.FacetBasis(self.mesh, element, facets=facets, intorder=order)
            trace = sampler(edge, np.array)
            load = (trace.T @ sp.diags(edge.dx.ravel())).tocsr()
            if side["kind"] == "absorbing":
                self.A = self.A + load @ trace
            else:
                g = formula(side, "value")
                points = np.array(edge.global_coordinates()).reshape(dim, -1)
                self.fluxes.append((load, points, compiled(self.c**2 * g + self.b * g.diff(T))))
        self.free = np.ones(self.basis.N, bool)
        for nodes, _ in self.fixed:
            self.free[nodes] = False

    def constrain(self, vector: Array, derivative: int, t: float) -> Array:
        for nodes, g in self.fixed:
            vector[nodes] = g[derivative](self.mesh.p[:, nodes], t)
        return vector

    def ritz(self, derivative: int) -> Array:
        expr, free = self.start[derivative], self.free
        if expr == 0 or self.mesh.dim() == 1:
            return self.constrain(compiled(expr)(self.mesh.p, 0), derivative, 0)
        slopes = [compiled(expr.diff(x))(self.points, 0) for x in X[: len(self.G)]]
        out = self.constrain(np.zeros(len(free)), derivative, 0)
        rhs = sum(g.T @ (self.w * s) for g, s in zip(self.G, slopes)) - self.K @ out
        out[free] = factor(self.K[free][:, free])(rhs[free])
        return out

    def states(self) -> Iterator[State]:
        """Yield (u, u_t, u_tt) at every time point."""
        c, b, dt, V, free = self.c, self.b, self.dt, self.V, self.free
        inertia, friction, stiff = self.M + b / c * self.A, b * self.K + c * self.A, c * c * self.K
        up, vp, a = self.ritz(0), self.ritz(1), np.zeros(len(free))
        for step in range(self.steps + 1):
            t = step * dt
            bu, bv = (self.beta * dt * dt, self.gamma * dt) if step else (0, 0)
            if step < 2:
                matrix = (inertia + bv * friction + bu * stiff).tocsr()
                solve = factor(matrix[free][:, free])
            self.constrain(a, 2, t)
            up = np.where(free, up, self.constrain(0 * a, 0, t) - bu * a)
            vp = np.where(free, vp, self.constrain(0 * a, 1, t) - bv * a)
            rhs = -stiff @ up - friction @ vp
            if self.fixed:
                rhs -= matrix @ np.where(free, 0, a)
            if self.source:
                rhs += self.load @ self.source(self.points, t)
            for load, points, g in self.fluxes:
                rhs += load @ g(points, t)
            if self.linear:
                alpha, beta = V @ self.alpha(self.mesh.p, t), V @ self.damping(self.mesh.p, t)
            for _ in range(500):
                vq = V @ (vp + bv * a)
                if self.linear:
                    lagged = (1 - alpha) * (V @ a) - beta * vq
                else:
                    lagged = 2 * self.k * ((V @ (up + bu * a)) * (V @ a) + vq * vq)
                new = solve((rhs + self.load @ lagged)[free])
                change = np.linalg.norm(new - a[free])
                a[free] = new
                if change <= self.tolerance * np.linalg.norm(new):
                    break
            else:
                raise RuntimeError(f"no fixed point at t = {t}")
            u, v = up + bu * a, vp + bv * a
            yield u, v, a
            up = u + dt * v + dt * dt * (0.5 - self.beta) * a
            vp = v + dt * (1 - self.gamma) * a

    def against_exact(self, state: State, t: float) -> Sequence[float]:
        def norm(maps: list[sp.csr_matrix], field: Array, targets: list[Formula]) -> float:
            parts = (m @ field - f(self.points, t) for m, f in zip(maps, targets))
            return np.sqrt(sum(self.w @ p**2 for p in parts))

        l2 = [norm([self.V], field, [f]) for field, f in zip(state, self.exact)]
        h1 = [norm(self.G, field, f) for field, f in zip(state, self.exact_grad)]
        return l2[0], h1[0], l2[1], h1[1], l2[2]

    def norms(self, u: Array, v: Array, a: Array) -> Sequence[float]:
        pairs = [(self.M, u), (self.K, u), (self.M, v), (self.K, v), (self.M, a)]
        return [np.sqrt(abs(e @ (m @ e))) for m, e in pairs]


def over_time(history: list[Sequence[float]], dt: float) -> list[float]:
    norms = np.array(history)
    return [*norms[:, :4].max(0), np.sqrt(np.trapezoid(norms[:, 4] ** 2, dx=dt))]


def run(study: Table) -> Table:
    plan = study["study"]
    levels = [Level(study, n) for n in plan["levels"]]
    result = {"levels": plan["levels"], "h": [level.h for level in levels]}
    if "exact" in plan:
        rows = [
            over_time([lv.against_exact(s, i * lv.dt) for i, s in enumerate(lv.states())], lv.dt)
            for lv in levels
        ]
    elif "reference" in plan:
        if plan.get("refine", "space") != "space":
            sys.exit("not supported: a reference with other time points")
        fine = Level(study, plan["reference"])
        lifts = [lv.basis.probes(fine.mesh.p).tocsr() for lv in levels]
        history: list[list[Sequence[float]]] = [[] for _ in levels]
        for truth, *states in zip(fine.states(), *[lv.states() for lv in levels]):
            for lift, state, past in zip(lifts, states, history):
                past.append(fine.norms(*[r - lift @ s for r, s in zip(truth, state)]))
        rows = [over_time(past, fine.dt) for past in history]
    else:
        q = [max(np.sqrt(u @ (lv.M @ u)) for u, _, _ in lv.states()) for lv in levels]
        return result | {"q": q}
    return result | dict(zip(ERRORS, np.array(rows).T.tolist()))


if __name__ == "__main__":
    with open(sys.argv[1], "rb") as file:
        study = tomllib.load(file)
    if "file" in study["mesh"]:
        study["mesh"]["file"] = str(pathlib.Path(sys.argv[1]).parent / study["mesh"]["file"])
    if sys.argv[2:]:
        study["study"]["levels"] = [int(n) for n in sys.argv[2:]]
    began = time.perf_counter()
    print(json.dumps(run(study)))
    print(f"{time.perf_counter() - began:.1f} s", file=sys.stderr)
