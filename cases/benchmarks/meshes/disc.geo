// gmsh -2 disc.geo
// A quarter of a disc of radius 1.
Point(1) = {0, 0, 0, 0.25}; Point(2) = {1, 0, 0, 0.35}; Point(3) = {0, 1, 0, 0.08};
Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {3, 1};
Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
Physical Curve("bottom") = {1}; Physical Curve("left") = {3}; Physical Point("platen") = {3};
Physical Surface("disc") = {1};
Mesh.ElementOrder = 2;
