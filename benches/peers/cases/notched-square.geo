// The notched square, in quadrilaterals. The cells are small ahead of the notch, from y = low upward.
DefineConstant[low = 0.45, coarse = 0.02, fine = 0.004];
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Point(5) = {0, 0.501, 0}; Point(6) = {0.5, 0.5, 0}; Point(7) = {0, 0.499, 0};
For k In {1:7}
  Line(k) = {k, k % 7 + 1};
EndFor
Curve Loop(1) = {1:7}; Plane Surface(1) = {1}; Recombine Surface{1};
Physical Curve("bottom") = {1}; Physical Curve("top") = {3}; Physical Curve("sides") = {2, 4, 7};
Physical Surface("plate") = {1};

Field[1] = Box; Field[1].VIn = fine; Field[1].VOut = coarse;
Field[1].XMin = 0.45; Field[1].XMax = 1; Field[1].YMin = low; Field[1].YMax = 0.55;
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
// Subdivision leaves only quadrilaterals, and halves their size.
Mesh.Algorithm = 8; Mesh.SubdivisionAlgorithm = 1; Mesh.MeshSizeFactor = 2;
