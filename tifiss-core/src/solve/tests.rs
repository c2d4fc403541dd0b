//! The tuned kernels against plain versions.

use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use faer::{Mat, Side};

use super::*;
use crate::assemble::Assembler;
use crate::element::{Element, PerTriangle};
use crate::mesh::{Mesh, Refinement, Shape};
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

fn assemble(space: &Space, terms: &[Field]) -> (Numbering, PerTriangle) {
    let (mesh, element) = (&*space.mesh, space.element);
    let fixed = space.fixed_nodes(&Problem::new());
    let numbering = Numbering::new(
        mesh,
        element.basis().len(),
        element.node_count(mesh),
        |t, i| node(mesh, t, i),
        fixed,
    );
    let mean = Diffusion::tensor(|x: f64, _| 3.0 + x, 0.5, 20.0);
    (
        numbering,
        Assembler::new(mesh, element, true)
            .stiffness(&mean, terms, terms.len())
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
    // The first has one task and every width of panel; the last has fronts that are cut into tiles.
    for (element, level, width) in [
        (Element::P1, 3, 47),
        (Element::P1, 6, 17),
        (Element::P2, 8, 1),
    ] {
        let (numbering, values) = assemble(
            &Space::new(graded(level).into(), element, None, IndexSet::constant()),
            &[],
        );
        let (matrices, free) = (
            Matrices {
                values: &values,
                size: numbering.size,
                rows_sum_to_zero: true,
            },
            numbering.free,
        );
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
        let (matrices, rows) = (
            Matrices {
                values: &values,
                size: numbering.size,
                rows_sum_to_zero: true,
            },
            numbering.numbers.len(),
        );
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
