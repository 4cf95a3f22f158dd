"""Gmsh as the baseline for reading meshes.

pip install gmsh
python gmsh_cube.py make FOLDER SIZE   # a cube of tetrahedra, in all four formats
python gmsh_cube.py open FILE          # prints the seconds that Gmsh takes to open it
"""

import pathlib
import sys
import time

import gmsh


def make(folder: pathlib.Path, size: float) -> None:
    volume = gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh.model.occ.synchronize()
    gmsh.model.addPhysicalGroup(2, [tag for _, tag in gmsh.model.getEntities(2)], name="wall")
    gmsh.model.addPhysicalGroup(3, [volume])
    gmsh.option.setNumber("Mesh.Algorithm3D", 10)  # HXT, the fastest
    gmsh.option.setNumber("Mesh.MeshSizeMax", size)
    gmsh.model.mesh.generate(3)
    folder.mkdir()
    for version in (2.2, 4.1):
        for binary, encoding in enumerate(("text", "binary")):
            gmsh.option.setNumber("Mesh.MshFileVersion", version)
            gmsh.option.setNumber("Mesh.Binary", binary)
            gmsh.write(str(folder / f"{version}-{encoding}.msh"))


def main() -> None:
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    match sys.argv[1:]:
        case ["make", folder, size]:
            make(pathlib.Path(folder), float(size))
        case ["open", file]:
            began = time.perf_counter()
            gmsh.open(file)
            print(time.perf_counter() - began)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
