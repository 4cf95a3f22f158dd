"""ITRUSST benchmark 1 in NGSolve, on all cores: a baseline for one level that is within 1%.

It has the cells, the degree, the sponge and the steps of level 1 of
studies/ultrasound/itrusst-1.toml. The matrix is factorised once, with the unknowns inside the
cells condensed out, and a step is two products and one solve. It prints the amplitude of the
fundamental at the centre of curvature, and keeps it as a field.

    pip install ngsolve numpy
    python ngsolve_itrusst.py
"""

import math
from pathlib import Path

import ngsolve as ng
from netgen.read_gmsh import ReadGmsh

C, RHO, VELOCITY, OMEGA = 1500.0, 1000.0, 0.04, 2 * math.pi * 500e3
RADIUS, WIDTH, HEIGHT, SPONGE = 0.064, 0.040, 0.087, 0.006
END, STEPS, WINDOW = 68e-6, 680, 40
MESH = Path(__file__).parents[2] / "studies/meshes/itrusst-1.msh"


def acceleration(t: float) -> float:
    rise = min(OMEGA * t / 12, math.pi / 2)
    ramp, slope = math.sin(rise) ** 2, math.sin(2 * rise) / 12
    return VELOCITY * OMEGA * (ramp * math.cos(OMEGA * t) + slope * math.sin(OMEGA * t))


def amplitude() -> float:
    mesh, dt = ng.Mesh(ReadGmsh(str(MESH))), END / STEPS
    space = ng.H1(mesh, order=4)
    p, w = space.TnT()
    beyond = [ng.x - (WIDTH - SPONGE), ng.y - (HEIGHT - SPONGE)]
    depth = ng.IfPos(beyond[0] - beyond[1], *beyond) / SPONGE
    rate = ng.IfPos(depth, 18 * C / SPONGE * depth**2, 0)
    dx, rim = ng.dx(bonus_intorder=1), ng.ds("open water", bonus_intorder=1)
    stiff = C * C * ng.x * ng.grad(p) * ng.grad(w) * dx
    friction = rate * ng.x * p * w * dx + C * ng.x * p * w * rim
    whole = ng.x * p * w * dx + dt / 2 * friction + dt * dt / 4 * stiff
    stiffness = ng.BilinearForm(stiff).Assemble().mat
    damping = ng.BilinearForm(friction).Assemble().mat.DeleteZeroElements(0)
    system = ng.BilinearForm(whole, symmetric=True, condense=True).Assemble()
    skeleton = system.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")
    one = ng.IdentityMatrix()
    inverse = (one + system.harmonic_extension) @ skeleton
    inverse = inverse @ (one + system.harmonic_extension_trans) + system.inner_solve
    drive = ng.LinearForm(RHO * C * C * ng.x * w * ng.ds("bowl")).Assemble().vec

    cosine, sine = ng.GridFunction(space), ng.GridFunction(space)
    u, v, a, right = (cosine.vec.CreateVector() for _ in range(4))
    u[:], v[:], a[:] = 0, 0, 0
    for step in range(1, STEPS + 1):
        u.data += dt * v + dt * dt / 4 * a
        v.data += dt / 2 * a
        right.data = acceleration(step * dt) * drive - stiffness * u - damping * v
        a.data = inverse * right
        u.data += dt * dt / 4 * a
        v.data += dt / 2 * a
        if step > STEPS - WINDOW:
            cosine.vec.data += 2 / WINDOW * math.cos(OMEGA * step * dt) * u
            sine.vec.data += 2 / WINDOW * math.sin(OMEGA * step * dt) * u
    centre = mesh(0, RADIUS)
    return math.hypot(cosine(centre), sine(centre))


if __name__ == "__main__":
    with ng.TaskManager():
        print(amplitude())
