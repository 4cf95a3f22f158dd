// A unit square of unstructured triangles. `gmsh -2 duct.geo` writes duct.msh.
size = 0.125;

Point(1) = {0, 0, 0, size};
Point(2) = {1, 0, 0, size};
Point(3) = {1, 1, 0, size};
Point(4) = {0, 1, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Surface("air") = {1};

Mesh.Algorithm = 5; // Delaunay, whose cells are less regular than the default's
