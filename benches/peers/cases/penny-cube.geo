// The unit cube around a disc of radius 1/4 in the plane y = 1/2. Quadratic tetrahedra on it have 500,000 unknowns.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Disk(7) = {0.5, 0.5, 0.5, 0.25};
Rotate {{1, 0, 0}, {0.5, 0.5, 0.5}, Pi/2} { Surface{7}; }
Surface{7} In Volume{1};
Physical Surface("bottom") = {3}; Physical Surface("top") = {4}; Physical Surface("crack") = {7};
Physical Volume("body") = {1};
Field[1] = MathEval;
Field[1].F = "0.0073 + 0.147*Sqrt((Sqrt((x - 0.5)^2 + (z - 0.5)^2) - 0.25)^2 + (y - 0.5)^2)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeFromPoints = 0;
// The peer's cells are straight, so ours are too.
Mesh.SecondOrderLinear = 1;
Mesh.Binary = 1;
