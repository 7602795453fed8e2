// gmsh -2 mixed-quad8.geo
Include "mixed-linear.geo";
Mesh.ElementOrder = 2;
Mesh.SecondOrderIncomplete = 1;
