"""The focused-ultrasound study in NGSolve, on all cores: a compiled baseline for speed.

Same mesh, scheme and tolerance as studies/focused.toml. Each correction is a loose Jacobi-CG
solve, which is several times faster here than NGSolve's sparse Cholesky.

    pip install ngsolve numpy
    python ngsolve_focused.py LEVEL [LEVEL ...]
"""

import json
import math
import sys
import time

import ngsolve as ng
from ngsolve.comp import IntegrationRuleSpace
from ngsolve.meshes import MakeStructured2DMesh

C, B, K = 1500.0, 6e-9, 3.5 / (1000.0 * 1500.0**2)
OMEGA, END, STEPS, BETA, GAMMA = 2 * math.pi * 60e3, 40e-6, 3500, 0.45, 0.75


def bowl(s: float, t: float) -> tuple[float, float]:
    radius, angle = math.sqrt(0.002), math.atan(0.5) * (2 * s - 1)
    x, y = 0.02 + radius * math.sin(angle), 0.04 - radius * math.cos(angle)
    return (1 - t) * x + t * 0.04 * s, (1 - t) * y + t * 0.05


def flux(t: float) -> float:
    ramp = math.sin(OMEGA * t / 4) if t <= 2 * math.pi / OMEGA else 1.0
    return 1e7 * math.sin(OMEGA * t) * ramp


def quantity(level: int) -> float:
    scale, dt = 2 ** (level - 1), END / STEPS
    bu, bv = BETA * dt * dt, GAMMA * dt
    mesh = MakeStructured2DMesh(quads=True, nx=20 * scale, ny=35 * scale, mapping=bowl)
    space = ng.H1(mesh, order=1)
    p, w = space.TnT()
    gauss = {ng.QUAD: ng.IntegrationRule(ng.QUAD, 3)}
    dx, rim = ng.dx(intrules=gauss), ng.ds("left|right|top")
    laplace = ng.grad(p) * ng.grad(w)

    def matrix(form: ng.comp.SumOfIntegrals) -> ng.BaseMatrix:
        return ng.BilinearForm(form, symmetric=True).Assemble().mat

    mass, stiff = matrix(p * w * dx), matrix(C * C * laplace * dx)
    friction = matrix(B * laplace * dx + C * p * w * rim)
    system = matrix((p * w + (bv * B + bu * C * C) * laplace) * dx + (B / C + bv * C) * p * w * rim)
    inverse = ng.CGSolver(system, system.CreateSmoother(), printrates=False, tol=1e-2)
    drive = ng.LinearForm(w * ng.ds("bottom")).Assemble().vec

    u, v, a = (ng.GridFunction(space) for _ in range(3))
    points = IntegrationRuleSpace(mesh, order=1)  # 2 x 2 Gauss points a cell
    at_points = ng.dx(intrules=points.GetIntegrationRules())
    r, s = points.TnT()
    weights = ng.LinearForm(s * at_points).Assemble().vec.FV().NumPy().copy()
    sample = ng.BilinearForm(p * s * at_points).Assemble().mat  # values times weights
    gather = ng.BilinearForm(2 * K * r * w * at_points).Assemble().mat
    uq, vq, aq = (sample.CreateColVector() for _ in range(3))
    un, vn, an = (x.FV().NumPy() for x in (uq, vq, aq))
    unweight = weights**-2
    up, vp, rhs, change, work = (u.vec.CreateVector() for _ in range(5))
    largest = 0.0
    for step in range(1, STEPS + 1):
        t = step * dt
        up.data = u.vec + dt * v.vec + dt * dt * (0.5 - BETA) * a.vec
        vp.data = v.vec + dt * (1 - GAMMA) * a.vec
        g = C * C * flux(t) + B * (flux(t + dt) - flux(t - dt)) / (2 * dt)
        rhs.data = g * drive - stiff * up - friction * vp
        while True:
            u.vec.data, v.vec.data = up + bu * a.vec, vp + bv * a.vec
            uq.data, vq.data, aq.data = sample * u.vec, sample * v.vec, sample * a.vec
            un *= an
            vn *= vn
            un += vn
            un *= unweight
            work.data = rhs + gather * uq - system * a.vec
            change.data = inverse * work
            a.vec.data += change
            if change.Norm() <= 1e-8 * a.vec.Norm():
                break
        u.vec.data, v.vec.data = up + bu * a.vec, vp + bv * a.vec
        work.data = mass * u.vec
        largest = max(largest, ng.InnerProduct(u.vec, work))
    return math.sqrt(largest)


if __name__ == "__main__":
    began = time.perf_counter()
    with ng.TaskManager():
        print(json.dumps({"q": [quantity(int(n)) for n in sys.argv[1:]]}))
    print(f"{time.perf_counter() - began:.1f} s", file=sys.stderr)
