// gmsh -2 inclusion.geo
// A quarter of a square 120 wide, around an inclusion of radius 1.
w = 60; far = 25; near = 0.2;
Point(1) = {0, 0, 0, 0.5}; Point(2) = {1, 0, 0, near}; Point(3) = {w, 0, 0, far};
Point(4) = {w, w, 0, far}; Point(5) = {0, w, 0, far}; Point(6) = {0, 1, 0, near};
Line(1) = {2, 3}; Line(2) = {3, 4}; Line(3) = {4, 5}; Line(4) = {5, 6}; Circle(5) = {6, 1, 2};
Line(6) = {1, 2}; Line(7) = {6, 1};
Curve Loop(1) = {1:5}; Plane Surface(1) = {1};
Curve Loop(2) = {6, -5, 7}; Plane Surface(2) = {2};
Physical Curve("bottom") = {1, 6}; Physical Curve("top") = {3}; Physical Curve("left") = {4, 7};
Physical Curve("rim") = {5};
Physical Surface("matrix") = {1}; Physical Surface("inclusion") = {2};
Mesh.ElementOrder = 2;
