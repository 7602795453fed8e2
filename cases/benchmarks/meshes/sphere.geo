// gmsh -2 sphere.geo
// A narrow sector of a circle of radius 1. Revolved about the y axis, it is a slice of a sphere along its equator.
a = 4*Pi/180;
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {Cos(a), Sin(a), 0};
Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {1, 3};
Curve Loop(1) = {1, 2, -3}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 61 Using Progression 0.99; Transfinite Curve{2} = 2; Transfinite Surface{1} = {1, 2, 3};
Recombine Surface{1};
Physical Curve("equator") = {1}; Physical Curve("surface") = {2}; Physical Curve("cone") = {3};
Physical Surface("sphere") = {1};
Mesh.ElementOrder = 2;
