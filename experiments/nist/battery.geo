// The battery of NIST problem 5. Mesh it with: gmsh -2 -format msh22 battery.geo
X[] = {0, 6.1, 6.5, 8, 8.4};
Y[] = {0, 0.8, 1.6, 3.6, 18.8, 21.2, 23.2, 24};
// The material of each cell, row by row from the bottom.
material[] = {1, 1, 1, 1,  5, 4, 5, 1,  2, 4, 5, 1,  3, 4, 5, 1,  2, 4, 5, 1,  5, 5, 5, 1,  1, 1, 1, 1};

For j In {0:7}
  For i In {0:4}
    k = 1 + i + 5*j;
    Point(k) = {X[i], Y[j], 0, 1.2};
    If (i > 0) Line(k - 1) = {k - 1, k}; EndIf
    If (j > 0) Line(100 + k - 5) = {k - 5, k}; EndIf
  EndFor
EndFor
For m In {1:5}
  cells[] = {};
  For c In {0:27}
    If (material[c] == m)
      k = 1 + c % 4 + 5*Floor(c/4);
      Curve Loop(k) = {k, 101 + k, -(k + 5), -(100 + k)};
      Plane Surface(k) = {k};
      cells[] += k;
    EndIf
  EndFor
  Physical Surface(Sprintf("material-%g", m), m) = {cells[]};
EndFor
