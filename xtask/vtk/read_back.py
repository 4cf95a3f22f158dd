"""Have VTK itself read what `hgamma solve` writes, for every shape of cell.

    pip install numpy vtk
    python read_back.py HGAMMA

The solution is linear in space and quadratic in time. The scheme makes no error on it, so every
value in the files is known in closed form.
"""

import csv
import json
import pathlib
import subprocess
import sys
import tempfile
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
from numpy.testing import assert_allclose, assert_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import VTK_LINE, VTK_QUAD, VTK_TETRA, VTK_TRIANGLE
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

MESHES = pathlib.Path(__file__).resolve().parents[2] / "crates/westervelt/tests/meshes"
SLOPES = np.array([0.2, -0.3, 0.5])
TIMES = [0.0, 0.25, 1.0]
TOLERANCE = 1e-8


class Case(NamedTuple):
    mesh: str
    types: set[int]
    measure: float
    probe: list[float]

    @property
    def dim(self) -> int:
        return len(self.probe)


CASES = [
    Case("rod-22", {VTK_LINE}, 3, [2.2]),
    Case("plate-41", {VTK_TRIANGLE, VTK_QUAD}, 6, [2.2, 0.7]),
    Case("brick-22-binary", {VTK_TETRA}, 3, [1.2, 0.7, 0.4]),
]


def study(case: Case) -> str:
    terms = (f"{SLOPES[i]} * {'xyz'[i]}" for i in range(case.dim))
    return f"""
        model = {{ c = 1, b = 0.1, k = 0.05 }}
        mesh.file = {json.dumps(str(MESHES / f"{case.mesh}.msh"))}
        time = {{ end = 1, steps = 8 }}
        solver.tolerance = 1e-12
        snapshots.times = {TIMES}
        probes.inside = {case.probe}
        study.exact = "(1 + t^2) * (1 + {" + ".join(terms)})"
    """


def check_frame(case: Case, file: pathlib.Path, time: float) -> None:
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(file))
    sizes = vtkCellSizeFilter()
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    grid = sizes.GetOutput()

    assert_equal({grid.GetCellType(i) for i in range(grid.GetNumberOfCells())}, case.types)
    # VTK's volumes have a sign, so this also shows that no cell is inside out.
    measures = grid.GetCellData().GetArray(["Length", "Area", "Volume"][case.dim - 1])
    assert_allclose(vtk_to_numpy(measures).sum(), case.measure)

    shape = 1 + vtk_to_numpy(grid.GetPoints().GetData())[:, : case.dim] @ SLOPES[: case.dim]
    for name, factor in {"u": 1 + time**2, "ut": 2 * time, "u_error": 0, "ut_error": 0}.items():
        values = vtk_to_numpy(grid.GetPointData().GetArray(name))
        assert_allclose(values, factor * shape, atol=TOLERANCE, err_msg=f"{name} in {file}")


def check(hgamma: str, case: Case, folder: pathlib.Path) -> None:
    (folder / "study.toml").write_text(study(case), encoding="utf-8")
    solve = [hgamma, "solve", "study.toml", "--level", "2", "--error", "--out", ".", "--quiet"]
    subprocess.run(solve, cwd=folder, check=True)

    index = ElementTree.parse(folder / "solution.pvd").iter("DataSet")
    frames = {float(frame.attrib["timestep"]): frame.attrib["file"] for frame in index}
    assert_equal(list(frames), TIMES)
    for time, file in frames.items():
        check_frame(case, folder / file, time)

    with (folder / "probes.csv").open(encoding="utf-8") as table:
        trace = [float(row["inside"]) for row in csv.DictReader(table)]
    expected = (1 + np.linspace(0, 1, 9) ** 2) * (1 + SLOPES[: case.dim] @ case.probe)
    assert_allclose(trace, expected, atol=TOLERANCE)


def main() -> None:
    for case in CASES:
        with tempfile.TemporaryDirectory() as folder:
            check(sys.argv[1], case, pathlib.Path(folder))
        print(f"ok {case.mesh}")


if __name__ == "__main__":
    main()
