// gmsh -3 ellipse.geo
// An eighth of a wide round bar, around an ellipse in the plane y = 0 with half-axes of 25 along x and 6 along z.
// Its hexahedra lie in rings that thin toward the front.
DefineConstant[sharp = 7, blunt = 7, within = 5, beyond = 9, ratio = 2.7];
a = 25; b = 6; w = 100; t = Pi/10;
Point(1) = {0, 0, 0};
Point(2) = {23.6, 0, 0}; Point(3) = {23, 0, 0.9}; Point(4) = {0, 0, 3};
Point(5) = {a, 0, 0}; Point(6) = {a*Cos(t), 0, b*Sin(t)}; Point(7) = {0, 0, b};
Point(8) = {w, 0, 0}; Point(9) = {w*Cos(Pi/4), 0, w*Sin(Pi/4)}; Point(10) = {0, 0, w};
Line(1) = {2, 3}; Ellipse(2) = {5, 1, 5, 6}; Circle(3) = {8, 1, 9}; Line(4) = {1, 4};
Line(5) = {3, 4}; Ellipse(6) = {6, 1, 5, 7}; Circle(7) = {9, 1, 10}; Line(8) = {2, 1};
Line(9) = {5, 2}; Line(10) = {6, 3}; Line(11) = {7, 4};
Line(12) = {5, 8}; Line(13) = {6, 9}; Line(14) = {7, 10};
Curve Loop(1) = {1, 5, -4, -8}; Curve Loop(2) = {2, 10, -1, -9}; Curve Loop(3) = {6, 11, -5, -10};
Curve Loop(4) = {3, -13, -2, 12}; Curve Loop(5) = {7, -14, -6, 13};
For k In {1:5}
  Plane Surface(k) = {k};
EndFor
Transfinite Curve{1:4} = sharp + 1;
Transfinite Curve{5, 6, 8} = blunt + 1 Using Progression 1.5;
Transfinite Curve{7} = blunt + 1;
Transfinite Curve{9:11} = within + 1 Using Progression ratio;
Transfinite Curve{12:14} = beyond + 1 Using Progression ratio;
Transfinite Surface{1:5}; Recombine Surface{1:5};
For k In {0:beyond - 1}
  ones[k] = 1; heights[k] = (ratio^(k + 1) - 1)/(ratio^beyond - 1);
EndFor
Extrude {0, w, 0} { Surface{1:5}; Layers{ones[], heights[]}; Recombine; }
e = 1e-3;
Physical Surface("crack") = {1:3}; Physical Surface("ligament") = {4, 5};
Physical Surface("top") = Surface In BoundingBox{-e, w - e, -e, w + e, w + e, w + e};
Physical Surface("left") = Surface In BoundingBox{-e, -e, -e, e, w + e, w + e};
Physical Surface("back") = Surface In BoundingBox{-e, -e, -e, w + e, w + e, e};
Physical Volume("body") = Volume{:};
