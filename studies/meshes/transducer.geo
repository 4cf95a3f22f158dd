// A concave transducer that fires upwards into water, in metres.
// `gmsh -2 transducer.geo` writes transducer.msh.
radius = 0.015;   // of curvature; the focus is at the origin
half = 0.014;     // half the aperture
beyond = 0.008;   // the water past the focus
size = 0.0018;

rim = -Sqrt(radius^2 - half^2);
Point(1) = {0, 0, 0, size};
Point(2) = {-half, rim, 0, size};
Point(3) = {half, rim, 0, size};
Point(4) = {half, beyond, 0, size};
Point(5) = {-half, beyond, 0, size};
Circle(1) = {2, 1, 3};
Line(2) = {3, 4};
Line(3) = {4, 5};
Line(4) = {5, 2};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

// A probe converges most cleanly on a node.
Point{1} In Surface{1};

Physical Curve("transducer") = {1};
Physical Curve("open water") = {2, 3, 4};
Physical Surface("water") = {1};
