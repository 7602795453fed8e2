// gmsh -3 penny-eighth.geo, and with -order 2 for penny-eighth-quadratic.msh
// One eighth of a cube 40 wide, around a disc of radius 1 in the plane y = 0. The front has five edges.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 20, 20, 20};
Cylinder(2) = {0, -1, 0, 0, 1, 0, 1, 2*Pi};
BooleanFragments{ Volume{1}; Delete; }{ Volume{2}; Delete; }
Recursive Delete { Volume{2}; }
e = 1e-3;
Physical Surface("left") = Surface In BoundingBox{-e, -e, -e, e, 21, 21};
Physical Surface("back") = Surface In BoundingBox{-e, -e, -e, 21, 21, e};
Physical Surface("top") = Surface In BoundingBox{-e, 20 - e, -e, 21, 21, 21};
Physical Surface("bottom") = Surface In BoundingBox{-e, -e, -e, 21, e, 21};
Physical Surface("crack") = Surface In BoundingBox{-e, -e, -e, 1 + e, e, 1 + e};
Physical Volume("body") = {1};
Field[1] = MathEval;
Field[1].F = "0.35 + 0.9*Sqrt((Sqrt(x^2 + z^2) - 1)^2 + y^2)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeFromPoints = 0; Mesh.MinimumCirclePoints = 3;
