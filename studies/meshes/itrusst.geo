// Half of the bowl of the ITRUSST benchmarks, in metres. It fires along y, from the origin.
// `gmsh -2 -order 2 itrusst.geo` writes itrusst.msh.
radius = 0.064;  // of curvature
half = 0.032;    // half the aperture
width = 0.040;   // with a sponge of 6 mm
height = 0.088;
size = 0.008 / 3;

rim = radius - Sqrt(radius^2 - half^2);
Point(1) = {0, 0, 0};
Point(2) = {half, rim, 0};
Point(3) = {width, rim, 0};
Point(4) = {width, radius, 0};
Point(5) = {width, height, 0};
Point(6) = {half, height, 0};
Point(7) = {0, height, 0};
Point(8) = {0, radius, 0};  // the centre of curvature
Point(9) = {half, radius, 0};
Circle(1) = {1, 8, 2};
For i In {2:7}
  Line(i) = {i, i + 1};
EndFor
Line(8) = {8, 1};
Line(9) = {2, 9};
Line(10) = {9, 4};
Line(11) = {9, 6};
Line(12) = {9, 8};

Curve Loop(1) = {1, 9, 12, 8};
Curve Loop(2) = {2, 3, -10, -9};
Curve Loop(3) = {10, 4, 5, -11};
Curve Loop(4) = {11, 6, 7, -12};
For i In {1:4}
  Plane Surface(i) = {i};
EndFor
Transfinite Curve{1, 12, 6} = Round(half / size) + 1;
Transfinite Curve{2, 10, 5} = Round((width - half) / size) + 1;
Transfinite Curve{8, 9, 3} = Round(radius / size) + 1;
Transfinite Curve{7, 11, 4} = Round((height - radius) / size) + 1;
Transfinite Surface{1:4};
Recombine Surface{1:4};

Physical Curve("bowl") = {1};
Physical Curve("baffle") = {2};
Physical Curve("open water") = {3:6};
Physical Surface("water") = {1:4};
