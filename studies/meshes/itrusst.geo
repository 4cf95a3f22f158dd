// Half of the bowl of the ITRUSST benchmarks, in metres. It fires along y, from the origin.
// `gmsh -2 -setnumber size S` writes itrusst-1.msh to -3.msh, with S = 0.0018, 0.00135 and 0.001.
radius = 0.064;  // of curvature
half = 0.032;    // half the aperture
width = 0.040;   // with a sponge of 6 mm
height = 0.087;
DefineConstant[ size = 0.0018 ];

rim = radius - Sqrt(radius^2 - half^2);
Point(1) = {0, 0, 0, size};
Point(2) = {half, rim, 0, size};
Point(3) = {width, rim, 0, size};
Point(4) = {width, height, 0, size};
Point(5) = {0, height, 0, size};
Point(6) = {0, radius, 0, size};  // the centre of curvature
Circle(1) = {1, 6, 2};
For i In {2:5}
  Line(i) = {i, i + 1};
EndFor
Line(6) = {6, 1};
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};

Physical Curve("bowl") = {1};
Physical Curve("baffle") = {2};
Physical Curve("open water") = {3, 4};
Physical Surface("water") = {1};
Mesh.MshFileVersion = 2.2;  // which NGSolve reads too
