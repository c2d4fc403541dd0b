// Makes two-materials.msh: gmsh -2 two-materials.geo
size = 0.15;
Point(1) = {0, 0, 0, size}; Point(2) = {2, 0, 0, size}; Point(3) = {2, 1, 0, size}; Point(4) = {0, 1, 0, size};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};

Point(5) = {0.9, 0.2, 0, size}; Point(6) = {1.4, 0.4, 0, size}; Point(7) = {1.2, 0.8, 0, size}; Point(8) = {0.7, 0.6, 0, size};
Line(5) = {5, 6}; Line(6) = {6, 7}; Line(7) = {7, 8}; Line(8) = {8, 5};

Curve Loop(1) = {1:4}; Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2}; Plane Surface(2) = {2};

Physical Curve("inlet") = {4}; Physical Curve("outlet") = {2}; Physical Curve("walls") = {1, 3};
Physical Surface("steel") = {1}; Physical Surface("copper") = {2};
