// gmsh -2 shut-crack.geo
// A crack of half-length 1, at 20 degrees to the y axis, in a square 120 wide.
w = 60; far = 25; tip = 0.006; a = 20*Pi/180;
Point(1) = {-w, -w, 0, far}; Point(2) = {w, -w, 0, far}; Point(3) = {w, w, 0, far}; Point(4) = {-w, w, 0, far};
Point(5) = {-Sin(a), -Cos(a), 0}; Point(6) = {0, 0, 0}; Point(7) = {Sin(a), Cos(a), 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Line(5) = {5, 6}; Line(6) = {6, 7};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Curve{5, 6} In Surface{1};
Field[1] = Distance; Field[1].PointsList = {5, 7};
Field[2] = MathEval; Field[2].F = Sprintf("%g + 0.35*F1", tip);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
Physical Curve("bottom") = {1}; Physical Curve("top") = {3}; Physical Curve("crack") = {5, 6};
Physical Surface("rock") = {1};
