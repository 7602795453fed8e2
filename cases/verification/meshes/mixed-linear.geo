// gmsh -2 mixed-linear.geo
// The unit square: quadrilaterals on the left, and on the right triangles around a hole.
h = 0.25;
Point(1) = {0, 0, 0, h}; Point(2) = {0.35, 0, 0, h}; Point(3) = {1, 0, 0, h};
Point(4) = {1, 1, 0, h}; Point(5) = {0.45, 1, 0, h}; Point(6) = {0, 1, 0, h};
Point(7) = {0.7, 0.5, 0}; Point(8) = {0.85, 0.5, 0, h/2}; Point(9) = {0.55, 0.5, 0, h/2};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1};
Line(7) = {2, 5}; Circle(8) = {8, 7, 9}; Circle(9) = {9, 7, 8};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Curve Loop(3) = {8, 9}; Plane Surface(2) = {2, 3};
Transfinite Curve{1, 5} = 3; Transfinite Curve{6, 7} = 6; Transfinite Surface{1}; Recombine Surface{1};
Physical Curve("bottom") = {1, 2}; Physical Curve("right") = {3}; Physical Curve("top") = {4, 5};
Physical Curve("left") = {6}; Physical Curve("hole") = {8, 9};
Physical Surface("body") = {1, 2};
