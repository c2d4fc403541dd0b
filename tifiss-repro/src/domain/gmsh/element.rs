//! Gmsh's element types.

/// The dimension and the number of nodes of an element type that a mesh of triangles may hold.
pub(super) fn shape(element_type: i32) -> Result<(usize, usize), String> {
    let order = |types: [i32; 10]| {
        types
            .iter()
            .position(|&known| known == element_type)
            .map(|place| place + 1)
    };
    match (
        element_type,
        order([1, 8, 26, 27, 28, 62, 63, 64, 65, 66]),
        order([2, 9, 21, 23, 25, 42, 43, 44, 45, 46]),
    ) {
        (15, ..) => Ok((0, 1)),
        (_, Some(order), _) => Ok((1, order + 1)),
        (_, _, Some(order)) => Ok((2, (order + 1) * (order + 2) / 2)),
        (20 | 22 | 24, ..) => Ok((2, 9 + (element_type as usize - 20) * 3 / 2)),
        (3 | 10 | 16 | 36..=41 | 47..=51, ..) => Err(
            "the mesh has quadrilaterals; mesh it with triangles alone, without Recombine".into(),
        ),
        (4..=7 | 11..=14 | 17..=19 | 29..=33 | 92 | 93, ..) => {
            Err("the mesh is 3D; mesh a plane surface, with `gmsh -2`".into())
        }
        _ => Err(format!(
            "element type {element_type} is not a point, a line or a triangle; mesh a plane surface with triangles"
        )),
    }
}
