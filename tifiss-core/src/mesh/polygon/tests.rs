use std::f64::consts::TAU;

use super::*;
use crate::hash;
use crate::mesh::Triangle;

/// A triangle's smallest angle in degrees, and the edge opposite it.
fn smallest_angle(mesh: &Mesh, triangle: Triangle) -> (f64, [Point; 2]) {
    let length = |[a, b]: [Point; 2]| geometry::distance(a, b);
    let mut edges: Vec<_> = ring(&mesh.corner_points(triangle)).collect();
    edges.sort_by(|&s, &t| length(s).total_cmp(&length(t)));
    let sine = 2.0 * mesh.area(triangle) / (length(edges[1]) * length(edges[2]));
    (sine.asin().to_degrees(), edges[0])
}

/// Requires that every angle under 28° faces an edge across a corner, and returns the smallest angle.
fn assert_good_angles(polygon: &Polygon, mesh: &Mesh) -> f64 {
    let sides = join(polygon.sides().unwrap()).unwrap();
    let sides_at = |at: Point| {
        sides
            .iter()
            .filter(move |side| geometry::distance_to_segment(at, side.ends) < 1e-12)
    };
    let meet =
        |s: &Side, t: &Side| s.ends != t.ends && s.ends.iter().any(|end| t.ends.contains(end));
    let mut smallest = f64::INFINITY;
    for (angle, [a, b]) in mesh.triangles().map(|t| smallest_angle(mesh, t)) {
        let crosses_a_corner = || sides_at(a).any(|s| sides_at(b).any(|t| meet(s, t)));
        assert!(
            angle > 28.0 - 1e-6 || crosses_a_corner(),
            "{angle}° at {a:?} in {polygon:?}"
        );
        smallest = smallest.min(angle);
    }
    smallest
}

/// A polygon around the origin. Some have a hole, and some a slit from a corner inwards.
fn star(seed: u64) -> Polygon {
    let chance =
        |draw: u64| (hash::absorb(hash::absorb(1, seed), draw) >> 11) as f64 / 2_f64.powi(53);
    let count = 5 + seed % 7;
    let corner = |k: u64| {
        let angle = TAU * (k as f64 + 0.7 * chance(2 * k)) / count as f64;
        [libm::cos(angle), libm::sin(angle)].map(|part| part * (0.5 + chance(2 * k + 1)))
    };
    let mut polygon = Polygon::new((0..count).map(corner).collect());
    if seed % 2 == 1 {
        polygon = polygon.hole(vec![[-0.1, -0.1], [0.1, -0.1], [0.1, 0.1], [-0.1, 0.1]]);
    }
    if seed % 3 == 1 {
        polygon = polygon.slit(vec![corner(0), corner(0).map(|part| part / 2.0)]);
    }
    polygon
}

#[test]
fn an_angle_under_28_degrees_always_faces_an_edge_across_a_corner() {
    let mut smallest = f64::INFINITY;
    for seed in 0..600 {
        let polygon = star(seed);
        let mesh = polygon
            .mesh([0.1, 0.2, 0.4, 0.8, 2.0][seed as usize % 5])
            .unwrap();
        smallest = smallest.min(assert_good_angles(&polygon, &mesh));
    }
    assert!(smallest < 28.0, "no polygon tried the exception");
}

#[test]
fn a_slit_costs_few_triangles_however_little_of_its_box_the_domain_fills() {
    let square = |low: f64, high: f64| vec![[low, low], [high, low], [high, high], [low, high]];
    let strip = || Polygon::new(vec![[0.0, 0.0], [0.3, 0.0], [90.3, 90.0], [90.0, 90.0]]);
    let frame = || Polygon::new(square(0.0, 90.0)).hole(square(0.2, 89.8));
    let cases = [
        (strip(), vec![[10.15, 10.0], [30.15, 30.0]]),
        (frame(), vec![[40.0, 0.2], [40.0, 0.1], [41.0, 0.1]]),
        (frame(), vec![[0.0, 7.0], [0.2, 7.0]]),
    ];
    for (whole, slit) in cases {
        let slit_length: f64 = slit
            .windows(2)
            .map(|pair| geometry::distance(pair[0], pair[1]))
            .sum();
        let polygon = whole.clone().slit(slit);
        let [plain, cut] = [&whole, &polygon].map(|polygon| polygon.mesh(0.08).unwrap());
        assert_good_angles(&polygon, &cut);
        let area = |mesh: &Mesh| mesh.triangles().map(|t| mesh.area(t)).sum::<f64>();
        assert!((area(&cut) / area(&plain) - 1.0).abs() < 1e-10);
        assert!((cut.triangle_count() as f64 / plain.triangle_count() as f64 - 1.0).abs() < 0.15);
        let length = |edge| {
            let [a, b] = cut.ends(edge).map(|end| cut.point(end));
            geometry::distance(a, b)
        };
        assert!(cut.edges().all(|edge| length(edge) < 2.0 * 0.08));
        for side in [PolygonPart::SlitLeft(0), PolygonPart::SlitRight(0)] {
            let edges = cut.boundary().filter(|&(_, label)| label == side.label());
            assert!((edges.map(|(edge, _)| length(edge)).sum::<f64>() - slit_length).abs() < 1e-10);
        }
    }
}
