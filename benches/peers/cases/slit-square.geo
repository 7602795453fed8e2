// The slit square in linear triangles: about 500,000 unknowns.
h = 0.00215;
Point(1) = {0, 0, 0, h}; Point(2) = {1, 0, 0, h}; Point(3) = {1, 0.5, 0, h};
Point(4) = {1, 1, 0, h}; Point(5) = {0, 1, 0, h}; Point(6) = {0.5, 0.5, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 1}; Line(6) = {3, 6};
Curve Loop(1) = {1:5}; Plane Surface(1) = {1};
Curve{6} In Surface{1};
Physical Curve("bottom") = {1}; Physical Curve("top") = {4}; Physical Surface("plate") = {1};

Mesh.Binary = 1;
