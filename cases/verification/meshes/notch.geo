// gmsh -3 notch.geo
// A cube with a ball cut from one corner, in curved tetrahedra of 10 nodes.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Sphere(2) = {1, 1, 1, 0.6};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Physical Volume("body") = {3};
Mesh.MeshSizeMin = 0.6; Mesh.MeshSizeMax = 0.6; Mesh.MinimumCirclePoints = 6;
Mesh.ElementOrder = 2;
