// gmsh -2 sector.geo
// The part of a ring, from radius 1 to 2, that lies between 20 and 70 degrees.
a = 20*Pi/180; b = 70*Pi/180;
Point(1) = {0, 0, 0};
Point(2) = {Cos(a), Sin(a), 0, 0.2}; Point(3) = {2*Cos(a), 2*Sin(a), 0, 0.3};
Point(4) = {2*Cos(b), 2*Sin(b), 0, 0.45}; Point(5) = {Cos(b), Sin(b), 0, 0.25};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Curve("lower") = {1}; Physical Curve("outer") = {2}; Physical Curve("upper") = {3};
Physical Curve("inner") = {4};
Physical Surface("ring") = {1};
Mesh.ElementOrder = 2;
