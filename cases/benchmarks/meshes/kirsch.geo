// gmsh -2 kirsch.geo
// A quarter of a square 120 wide, around a hole of radius 1.
w = 60; far = 14; near = 0.08;
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0, near}; Point(3) = {w, 0, 0, far};
Point(4) = {w, w, 0, far}; Point(5) = {0, w, 0, far}; Point(6) = {0, 1, 0, near};
Line(1) = {2, 3}; Line(2) = {3, 4}; Line(3) = {4, 5}; Line(4) = {5, 6}; Circle(5) = {6, 1, 2};
Curve Loop(1) = {1:5}; Plane Surface(1) = {1};
Physical Curve("bottom") = {1}; Physical Curve("top") = {3}; Physical Curve("left") = {4};
Physical Surface("plate") = {1};
Mesh.ElementOrder = 2;
