// gmsh -3 penny.geo
// A cube 20 wide, around a disc of radius 1 in the plane y = 0.
SetFactory("OpenCASCADE");
DefineConstant[near = 0.06, growth = 0.45];
w = 10;
Box(1) = {-w, -w, -w, 2*w, 2*w, 2*w};
Disk(7) = {0, 0, 0, 1};
Rotate {{1, 0, 0}, {0, 0, 0}, Pi/2} { Surface{7}; }
Surface{7} In Volume{1};
Physical Surface("left") = {1}; Physical Surface("right") = {2};
Physical Surface("bottom") = {3}; Physical Surface("top") = {4};
Physical Surface("crack") = {7};
Physical Volume("body") = {1};
Field[1] = MathEval;
Field[1].F = Sprintf("%g + %g*Sqrt((Sqrt(x^2 + z^2) - 1)^2 + y^2)", near, growth);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeFromPoints = 0;
