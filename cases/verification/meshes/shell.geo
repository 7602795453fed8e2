// gmsh -3 shell.geo
// A quarter of a thick tube, in hexahedra of 20 nodes.
Point(1) = {0, 0, 0}; Point(2) = {0.5, 0, 0}; Point(3) = {1, 0, 0}; Point(4) = {0, 1, 0}; Point(5) = {0, 0.5, 0};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 2; Transfinite Curve{2, 4} = 4; Transfinite Surface{1}; Recombine Surface{1};
made[] = Extrude {0, 0, 0.5} { Surface{1}; Layers{1}; Recombine; };
Physical Surface("back") = {1}; Physical Surface("front") = {made[0]};
Physical Surface("bottom") = {made[2]}; Physical Surface("outer") = {made[3]};
Physical Surface("left") = {made[4]}; Physical Surface("inner") = {made[5]};
Physical Volume("body") = {made[1]};
Mesh.ElementOrder = 2;
Mesh.SecondOrderIncomplete = 1;
