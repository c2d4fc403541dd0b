//! The tuned kernels against plain versions.

use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use faer::{Mat, Side};

use super::*;
use crate::assemble::{Assembler, Matrices};
use crate::element::Element;
use crate::mesh::{Mesh, MeshBuilder, Point, Refinement, Shape};
use crate::problem::Diffusion;
use crate::random::{Distribution, Expansion, IndexSet, Random};
use crate::{Field, hash};

fn graded(level: usize) -> Mesh {
    (1..5).fold(Shape::LShape.mesh(level).unwrap(), |mesh, k| {
        let near = mesh.edges().filter(|&edge| {
            mesh.midpoint(edge)
                .iter()
                .all(|t| t.abs() < 0.5_f64.powi(k))
        });
        mesh.refine(&mesh.closure(near), Refinement::NewestVertex)
    })
}

fn assemble(space: &Space, terms: &[Field]) -> (Numbering, Operator) {
    let (mesh, element) = (&*space.mesh, space.element);
    let fixed = space.fixed_nodes(&Problem::new());
    let numbering = Numbering::new(
        mesh,
        element.basis().len(),
        space.nodes().count(),
        |t, i| space.nodes().of(t, i),
        fixed,
    );
    let mean = Diffusion::tensor(|x: f64, _| 3.0 + x, 0.5, 20.0);
    (
        numbering,
        Assembler::new(mesh, element, true)
            .operator(&Problem::new().diffusion(mean), terms, terms.len())
            .unwrap(),
    )
}

/// Every entry of one term's matrix, with repeats to be added.
fn entries(
    numbering: &Numbering,
    matrices: &Matrices,
    term: usize,
) -> Vec<Triplet<usize, usize, f64>> {
    let mut entries = Vec::new();
    for t in 0..numbering.triangle_count() {
        for (i, j) in (0..numbering.size)
            .flat_map(|i| (0..numbering.size).map(move |j| (i, j)))
            .filter(|(i, j)| i != j)
        {
            let ([row, column], value) = (
                [i, j].map(|k| numbering.of(t)[k] as usize),
                matrices.off_diagonal(t, term, i, j),
            );
            entries.extend([
                Triplet::new(row, column, value),
                Triplet::new(row, row, -value),
            ]);
        }
    }
    entries
}

fn noise(mut block: Block) -> Block {
    for row in 0..block.rows() {
        block
            .row_mut(row)
            .iter_mut()
            .zip(0..)
            .for_each(|(value, k)| {
                *value = (hash::absorb(row as u64, k << 32) % 2001) as f64 / 1e3 - 1.0
            });
    }
    block
}

#[test]
fn the_factor_solves_as_faers_sparse_cholesky_does() {
    // The first has every width of panel, high degrees are condensed, and the last has fronts that are cut into tiles.
    for (element, level, width) in [
        (Element::P1, 3, 47),
        (Element::P1, 6, 17),
        (Element::P3, 3, 5),
        (Element::P5, 4, 2),
        (Element::P8, 2, 1),
        (Element::P2, 8, 1),
    ] {
        let (numbering, values) = assemble(
            &Space::new(graded(level).into(), element, None, IndexSet::constant()),
            &[],
        );
        let (matrices, free) = (values.matrices(), numbering.free);
        let mut triplets = entries(&numbering, &matrices, 0);
        triplets.retain(|entry| entry.row < free && entry.col < free);
        let plain = SparseColMat::try_new_from_triplets(free, free, &triplets)
            .unwrap()
            .sp_cholesky(Side::Lower)
            .unwrap();
        let mut x = noise(Block::zeros(free, width));
        let expected = plain.solve(Mat::from_fn(free, width, |i, k| x.row(i)[k]));
        Factor::new(&numbering, &matrices).unwrap().solve(&mut x);
        let error = Mat::from_fn(free, width, |i, k| x.row(i)[k] - expected[(i, k)]).norm_max();
        assert!(
            error < 1e-10 * expected.norm_max(),
            "{element:?} at level {level}: {error:e}"
        );
    }
}

#[test]
fn a_reused_workspace_leaves_no_trace_in_the_bits() {
    let space = Space::new(graded(5).into(), Element::P6, None, IndexSet::constant());
    let (numbering, operator) = assemble(&space, &[]);
    let [alone, shared] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let mut x = noise(Block::zeros(numbering.free, 1));
        pool.unwrap().install(|| {
            Factor::new(&numbering, &operator.matrices())
                .unwrap()
                .solve(&mut x)
        });
        x.values
    });
    assert!(alone == shared);
}

#[test]
fn the_kronecker_product_is_that_of_the_assembled_matrix() {
    let distribution = Distribution::truncated_gaussian(0.7).unwrap();
    let random = Random::new(Expansion::fourier(2.0, 0.5).unwrap(), distribution);
    for (element, parameters, degree) in [
        (Element::P1, 5, 3),
        (Element::P2, 2, 3),
        (Element::P1, 4, 1),
    ] {
        let space = Space::new(
            graded(3).into(),
            element,
            Some(random.clone()),
            IndexSet::complete(parameters, degree).unwrap(),
        );
        let (numbering, values) = assemble(&space, &random.terms(parameters));
        let (matrices, rows) = (values.matrices(), numbering.numbers.len());
        let x = noise(Block::padded(rows, space.width()));
        let mut product = x.zeros_like();
        Stiffness::new(&numbering, &matrices, 1 + parameters).apply(
            true,
            &space.couplings,
            &x,
            &mut product,
            rows,
        );

        let (indices, b) = (space.indices.indices(), distribution.recurrence(degree));
        for m in 0..=parameters {
            let matrix = entries(&numbering, &matrices, m);
            for (p, q) in (0..indices.len()).flat_map(|p| (0..indices.len()).map(move |q| (p, q))) {
                let factor = |k: usize| match (indices[p].degree(k), indices[q].degree(k)) {
                    (i, j) if k == m && i.abs_diff(j) == 1 => b[i.min(j)],
                    (i, j) => f64::from(k != m && i == j),
                };
                let g: f64 = (1..=parameters).map(factor).product();
                matrix.iter().filter(|_| g != 0.0).for_each(|entry| {
                    product.row_mut(entry.row)[p] -= g * entry.val * x.row(entry.col)[q]
                });
            }
        }
        assert!(product.values.iter().all(|value| value.abs() < 1e-12));
    }
}

/// The entries of the factor along the tree, and the multiplications that make them, for each unknown.
fn cost(mesh: &Mesh, element: Element) -> [f64; 2] {
    let space = Space::new(mesh.clone().into(), element, None, IndexSet::constant());
    let (numbering, values) = assemble(&space, &[]);
    let matrices = values.matrices();
    let factor = Factor::new(&numbering, &matrices).unwrap();
    let (mut pending, mut entries, mut work) = (vec![&factor.root], 0, 0);
    while let Some(task) = pending.pop() {
        pending.extend(task.children.iter().flat_map(|pair| pair.iter()));
        for &[pivots, below] in &task.columns.shapes {
            for length in u64::from(below) + 1..=u64::from(below + pivots) {
                entries += length;
                work += length * length / 2;
            }
        }
    }
    [entries, work].map(|total| total as f64 / numbering.free as f64)
}

/// The square, refined to 20,000 triangles where `weight(centroid, size)` is largest.
fn refined(weight: impl Fn(Point, f64) -> f64) -> Mesh {
    let mut mesh = Shape::Square.mesh(2).unwrap();
    while mesh.triangle_count() < 20_000 {
        let weights: Vec<_> = mesh
            .triangles()
            .map(|t| weight(mesh.centroid(t), mesh.area(t).sqrt()))
            .collect();
        let most = weights.iter().copied().fold(0.0, f64::max);
        let marked = mesh.triangles().filter(|t| weights[t.index()] > 0.7 * most);
        let bisection = mesh.closure(marked.map(|t| mesh.sides(t)[0]));
        mesh = mesh.refine(&bisection, Refinement::NewestVertex);
    }
    mesh
}

/// Turned copies of a mesh, side by side, as one coarse mesh with no history.
fn as_coarse(mesh: &Mesh, copies: usize) -> Mesh {
    let points = (0..copies).flat_map(|copy| {
        let turned =
            move |[x, y]: Point| [0.8 * x - 0.6 * y + 4.0 * copy as f64, 0.6 * x + 0.8 * y];
        mesh.vertices()
            .map(move |vertex| turned(mesh.point(vertex)))
    });
    let mut builder = MeshBuilder::new(points.collect());
    for first in (0..copies).map(|copy| copy * mesh.vertex_count()) {
        for t in mesh.triangles() {
            builder.triangle(mesh.corners(t).map(|vertex| first + vertex.index()), 0);
        }
    }
    builder.build().unwrap()
}

#[test]
fn no_refinement_costs_much_more_than_that_of_a_corner() {
    let along = |distance: fn(Point) -> f64| {
        refined(|point, size| {
            if distance(point).abs() < size {
                size
            } else {
                0.0
            }
        })
    };
    let towards = |distance: fn(Point) -> f64, power: f64| {
        refined(|point, size| size * distance(point).powf(-power))
    };
    fn off_grid(t: f64) -> f64 {
        (t - (2.0 * t).round() / 2.0).abs()
    }
    let corner = towards(|[x, y]| (1.0 - x).hypot(1.0 - y), 2.0 / 3.0);
    let (arc, point) = (
        along(|[x, y]| x.hypot(y) - 0.5),
        towards(|[x, y]| x.hypot(y), 0.98),
    );
    let meshes = [
        ("a line along a cut", along(|[x, _]| x)),
        ("a diagonal", along(|[x, y]| x - y)),
        ("a line across the cuts", along(|[x, y]| x - 0.37 * y - 0.1)),
        (
            "a grid of lines",
            along(|[x, y]| off_grid(x).min(off_grid(y))),
        ),
        ("a layer", towards(|[x, _]| x.abs(), 0.7)),
        (
            "many points",
            towards(|[x, y]| off_grid(x).hypot(off_grid(y)), 0.95),
        ),
        ("a graded coarse mesh", as_coarse(&point, 1)),
        ("coarse arcs in three pieces", as_coarse(&arc, 3)),
        ("an arc", arc),
        ("a strong singularity", point),
    ];
    for element in [Element::P1, Element::P2, Element::P3] {
        let [usual_entries, usual_work] = cost(&corner, element);
        assert!(
            usual_entries < 40.0 && usual_work < 1500.0,
            "{usual_entries}, {usual_work}"
        );
        for (name, mesh) in &meshes {
            let [entries, work] = cost(mesh, element);
            assert!(
                entries < 1.5 * usual_entries && work < 2.0 * usual_work,
                "{name}, {element:?}: {entries} entries for {usual_entries}, work {work} for {usual_work}"
            );
        }
    }
}

#[test]
fn the_tree_of_a_long_strip_is_shallow() {
    let length = 20_000;
    let points = (0..=length).flat_map(|i| [[i as f64, 0.0], [i as f64, 1.0]]);
    let mut builder = MeshBuilder::new(points.collect());
    for i in 0..2 * length {
        builder.triangle([i, i + 1, i + 2], 0);
    }
    let tree = dissection::dissect(&builder.build().unwrap(), 21);
    let depth = |leaf: usize| {
        let ancestors = |&cell: &usize| (cell != tree.root()).then(|| tree.parent(cell));
        std::iter::successors(Some(leaf), ancestors).count()
    };
    assert!(tree.leaves().all(|leaf| depth(leaf) < 40));
}
