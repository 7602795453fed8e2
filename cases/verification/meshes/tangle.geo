// gmsh -2 -order 2 tangle.geo
// A square with a curved crack, a kinked one, and two that cross.
h = 0.3;
Point(1) = {0, 0, 0, 2*h}; Point(2) = {4, 0, 0, 2*h}; Point(3) = {4, 4, 0, 2*h}; Point(4) = {0, 4, 0, 2*h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Point(5) = {2, 2, 0}; Point(6) = {0.8, 2.9, 0, h}; Point(7) = {2.9, 3.2, 0, h/2};
Circle(5) = {6, 5, 7};
Point(8) = {0.4, 0.5, 0, h}; Point(9) = {1.1, 1, 0, h}; Point(10) = {1.5, 1.7, 0, h};
Line(6) = {8, 9}; Line(7) = {9, 10};
Point(11) = {2.9, 1.4, 0, h};
Point(12) = {2.2, 1, 0, h}; Point(13) = {3.6, 1.8, 0, h}; Point(14) = {2.5, 2.1, 0, h}; Point(15) = {3.3, 0.7, 0, h};
Line(8) = {12, 11}; Line(9) = {11, 13}; Line(10) = {14, 11}; Line(11) = {11, 15};
Curve{5:11} In Surface{1};
Physical Curve("bottom") = {1}; Physical Curve("top") = {3}; Physical Curve("walls") = {2, 4};
Physical Curve("cracks") = {5:11};
Physical Surface("rock") = {1};
