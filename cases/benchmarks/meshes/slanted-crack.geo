// gmsh -2 slanted-crack.geo
// A crack of half-length 1, at 30 degrees, in a square 160 wide.
w = 80; far = 25; tip = 0.004;
Point(1) = {-w, -w, 0, far}; Point(2) = {w, -w, 0, far}; Point(3) = {w, w, 0, far}; Point(4) = {-w, w, 0, far};
Point(5) = {-Cos(Pi/6), -Sin(Pi/6), 0}; Point(6) = {Cos(Pi/6), Sin(Pi/6), 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Line(5) = {5, 6};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Curve{5} In Surface{1};
Field[1] = Distance; Field[1].PointsList = {5, 6};
Field[2] = MathEval; Field[2].F = Sprintf("%g + 0.3*F1", tip);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
Physical Curve("bottom") = {1}; Physical Curve("top") = {3}; Physical Curve("crack") = {5};
Physical Surface("plate") = {1};
