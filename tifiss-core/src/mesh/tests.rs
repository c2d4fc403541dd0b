use std::collections::HashMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn area(mesh: &Mesh) -> f64 {
    mesh.triangles().map(|triangle| mesh.area(triangle)).sum()
}

fn boundary_length(mesh: &Mesh) -> f64 {
    mesh.boundary
        .iter()
        .map(|b| mesh.side_points(b.side))
        .map(|[a, b]| geometry::distance(a, b))
        .sum()
}

fn plate() -> Polygon {
    Polygon::new(vec![[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]])
        .hole(vec![[0.8, 0.4], [1.2, 0.4], [1.0, 0.7]])
        .slit(vec![[2.0, 0.5], [1.6, 0.5]])
}

fn coarse(choice: usize) -> Mesh {
    let shapes = [Shape::Square, Shape::UnitSquare, Shape::LShape, Shape::Slit];
    shapes
        .get(choice)
        .map_or_else(|| plate().mesh(0.4), |shape| shape.mesh(2))
        .unwrap()
}

/// Checks the tables against a search by vertex numbers. A hanging node would show as extra boundary.
fn assert_conforming(mesh: &Mesh) {
    let sides: HashMap<_, _> = (0..3 * mesh.triangle_count() as u32)
        .map(|side| (mesh.side_ends(side), side))
        .collect();
    assert_eq!(sides.len(), 3 * mesh.triangle_count());
    for (&[a, b], &side) in &sides {
        assert_eq!(mesh.twin(side), sides.get(&[b, a]).copied());
        assert_eq!(
            mesh.twin(side).is_none(),
            mesh.boundary.iter().any(|own| own.side == side)
        );
        assert_eq!(
            mesh.first_sides[mesh.edge_of(side) as usize],
            mesh.twin(side).map_or(side, |twin| twin.min(side))
        );
    }
    assert!(mesh.triangles().all(|triangle| mesh.area(triangle) > 0.0));
}

/// Refines at edges that are chosen by position, so that numbering plays no part.
fn refined(mesh: &Mesh, seed: u64, rule: Refinement) -> Mesh {
    mesh.refine(
        &mesh.closure(
            mesh.edges()
                .filter(|&edge| hash::absorb_point(seed, mesh.midpoint(edge)).is_multiple_of(9)),
        ),
        rule,
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

    #[test]
    fn refinement_keeps_the_mesh_conforming_nested_and_of_equal_area(choice in 0..5_usize, longest: bool, seeds: [u64; 5]) {
        let rule = if longest { Refinement::LongestEdge } else { Refinement::NewestVertex };
        let mut mesh = coarse(choice);
        for seed in seeds {
            let finer = refined(&mesh, seed, rule);
            assert_conforming(&finer);
            prop_assert!((area(&finer) - area(&mesh)).abs() < 1e-12);
            prop_assert!((boundary_length(&finer) - boundary_length(&mesh)).abs() < 1e-12);
            for child in finer.triangles() {
                let parent = mesh.corner_points(mesh.locate(finer.centroid(child)).unwrap().0);
                let weights = finer.corner_points(child).map(|corner| geometry::barycentric(corner, parent));
                prop_assert!(weights.as_flattened().iter().all(|&weight| weight > -1e-12));
            }
            mesh = finer;
        }
    }

    #[test]
    fn renumbering_the_coarse_mesh_changes_no_digest(choice in 0..5_usize, shuffle: u64, seeds: [u64; 4]) {
        let mut mesh = coarse(choice);
        let (mut vertices, mut triangles): (Vec<_>, Vec<_>) = (mesh.vertices().collect(), mesh.triangles().collect());
        vertices.sort_by_key(|vertex| hash::absorb(shuffle, vertex.0.into()));
        triangles.sort_by_key(|triangle| hash::absorb(shuffle, triangle.0.into()));
        let mut builder = MeshBuilder::new(vertices.iter().map(|&vertex| mesh.point(vertex)).collect());
        for (k, &triangle) in triangles.iter().enumerate() {
            let mut corners = mesh.corners(triangle).map(|corner| vertices.iter().position(|&vertex| vertex == corner).unwrap());
            corners.swap(k % 3, k / 3 % 3);
            builder.triangle(corners, 0);
        }
        let mut other = builder.build().unwrap();
        for seed in seeds {
            prop_assert_eq!(mesh.digest(), other.digest());
            [mesh, other] = [mesh, other].map(|mesh| refined(&mesh, seed, Refinement::NewestVertex));
        }
        prop_assert_ne!(mesh.digest(), coarse(choice).digest());
    }

    #[test]
    fn any_polygon_is_meshed_or_refused(rings in prop::array::uniform3(prop::collection::vec([0..6_u8, 0..6_u8], 0..6))) {
        let [outline, hole, slit] = rings.map(|ring| ring.into_iter().map(|point| point.map(f64::from)).collect::<Vec<_>>());
        let frame = || Polygon::new(vec![[0.0, 0.0], [5.0, 0.0], [5.0, 5.0], [0.0, 5.0]]);
        for polygon in [Polygon::new(outline), frame().hole(hole.clone()), frame().slit(slit.clone()), frame().hole(hole).slit(slit)] {
            polygon.mesh(2.0).iter().for_each(assert_conforming);
        }
    }
}

#[test]
fn structured_meshes_have_the_published_sizes() {
    let counts = |shape: Shape| {
        shape
            .mesh(3)
            .map(|mesh| (mesh.triangle_count(), mesh.vertex_count()))
            .unwrap()
    };
    assert_eq!(
        [Shape::Square, Shape::LShape, Shape::Slit].map(counts),
        [(128, 81), (96, 65), (128, 85)]
    );
}

#[test]
fn the_two_bisection_rules_agree_on_a_structured_mesh_and_not_on_others() {
    let digest = |choice, rule| {
        (0..5)
            .fold(coarse(choice), |mesh, seed| refined(&mesh, seed, rule))
            .digest()
    };
    assert_eq!(
        digest(2, Refinement::LongestEdge),
        digest(2, Refinement::NewestVertex)
    );
    assert_ne!(
        digest(4, Refinement::LongestEdge),
        digest(4, Refinement::NewestVertex)
    );
}

#[test]
fn a_polygon_has_good_angles_and_two_sides_to_its_slit() {
    let mesh = plate().mesh(0.2).unwrap();
    assert!((area(&mesh) - 1.94).abs() < 1e-12);
    for triangle in mesh.triangles() {
        let [a, b, c] = mesh.corner_points(triangle);
        let mut sides = [
            geometry::distance(a, b),
            geometry::distance(b, c),
            geometry::distance(c, a),
        ];
        sides.sort_by(f64::total_cmp);
        assert!(
            (2.0 * mesh.area(triangle) / (sides[1] * sides[2]))
                .asin()
                .to_degrees()
                > 27.9
        );
    }
    // The slit runs in the direction of −x, so its left side is the lower one.
    for (part, is_below) in [
        (PolygonPart::SlitLeft(0), true),
        (PolygonPart::SlitRight(0), false),
    ] {
        let edges: Vec<_> = mesh
            .boundary()
            .filter(|entry| entry.1 == part.label())
            .map(|entry| entry.0)
            .collect();
        assert!(
            !edges.is_empty()
                && edges
                    .iter()
                    .all(|&edge| (mesh.centroid(mesh.neighbours(edge).0)[1] < 0.5) == is_below)
        );
    }
}

#[test]
fn a_polygon_gives_one_mesh_in_either_direction() {
    let corners = vec![[0.0, 0.0], [2.0, 0.1], [1.0, 0.6], [1.3, 1.5], [0.0, 1.0]];
    let reversed = corners.iter().rev().copied().collect();
    assert_eq!(
        Polygon::new(corners).mesh(0.3).unwrap().digest(),
        Polygon::new(reversed).mesh(0.3).unwrap().digest()
    );
}

#[test]
fn faulty_triangles_are_refused() {
    let fault = |triangles: &[[usize; 3]]| {
        let mut builder = MeshBuilder::new(vec![
            [0.0, 0.0],
            [1.0, 0.0],
            [1.0, 1.0],
            [0.0, 1.0],
            [0.5, 0.5],
        ]);
        triangles
            .iter()
            .fold(&mut builder, |builder, &corners| {
                builder.triangle(corners, 0)
            })
            .build()
            .unwrap_err()
            .to_string()
    };
    assert!(fault(&[[0, 4, 2]]).contains("degenerate"));
    assert!(fault(&[[0, 1, 2], [0, 4, 3], [4, 2, 3]]).contains("(0.5, 0.5) hangs"));
    assert!(fault(&[[0, 1, 2], [0, 1, 3]]).contains("overlap"));
    assert!(fault(&[[0, 1, 7]]).contains("does not exist"));
}
