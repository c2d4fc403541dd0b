//! The elimination of a small front: left-looking, a group of columns at a time, in vector registers.

use std::array::from_fn;

use super::pivots::Imprecise;
use crate::lanes::one_pass_at_a_time;

/// Rows and columns go in groups of this many.
pub(super) const GROUP: usize = 4;

/// One column's share of a group of rows.
pub(super) type Line = [f64; GROUP];

/// Turns the first columns into those of the Cholesky factor, with the diagonal inverted, and the rest into the Schur
/// complement. The pivots must be padded to whole groups with the identity. What lies above the diagonal is never used.
#[inline(always)]
pub(super) fn eliminate(
    values: &mut [f64],
    size: usize,
    stride: usize,
    pivots: usize,
) -> Result<(), Imprecise> {
    let (groups, lines) = (size / GROUP, stride / GROUP);
    let values = values.as_chunks_mut::<GROUP>().0;
    for group in 0..groups {
        let j = group * GROUP;
        let (done, rest) = values.split_at_mut(j * lines);
        let done = &done[..j.min(pivots) * lines];
        let (a, rest) = rest.split_at_mut(lines);
        let (b, rest) = rest.split_at_mut(lines);
        let (c, d) = rest.split_at_mut(lines);
        let mut columns = [
            &mut a[..groups],
            &mut b[..groups],
            &mut c[..groups],
            &mut d[..groups],
        ];
        if group > 0 {
            let mut line = group;
            while line + 2 <= groups {
                subtract_products::<2>(done, lines, &mut columns, group, line);
                line += 2;
            }
            if line < groups {
                subtract_products::<1>(done, lines, &mut columns, group, line);
            }
        }
        if j < pivots {
            factorise_group(&mut columns, group)?;
        }
    }
    Ok(())
}

/// Subtracts Σ_k L_ik L_jk, over the columns that are `done`, from `N` lines of a group's columns.
#[inline(always)]
fn subtract_products<const N: usize>(
    done: &[Line],
    lines: usize,
    columns: &mut [&mut [Line]; GROUP],
    group: usize,
    line: usize,
) {
    let mut sums = [[[0.0; GROUP]; N]; GROUP];
    for c in 0..GROUP {
        sums[c].copy_from_slice(&columns[c][line..line + N]);
    }
    let mut rest = done;
    while let Some((column, others)) = rest.split_at_checked(lines) {
        one_pass_at_a_time();
        let (own, factors) = (&column[line..line + N], &column[group]);
        for c in 0..GROUP {
            for n in 0..N {
                sums[c][n] = less(sums[c][n], own[n], factors[c]);
            }
        }
        rest = others;
    }
    for c in 0..GROUP {
        columns[c][line..line + N].copy_from_slice(&sums[c]);
    }
}

/// Finishes a group of pivots' columns, from which those before it have been subtracted.
#[inline(always)]
fn factorise_group(columns: &mut [&mut [Line]; GROUP], group: usize) -> Result<(), Imprecise> {
    // As L D Lᵀ first, so that no square root waits for another.
    let mut corner: [Line; GROUP] = from_fn(|c| columns[c][group]);
    let (mut ratios, mut inverses) = ([[0.0; GROUP]; GROUP], [0.0; GROUP]);
    for c in 0..GROUP {
        inverses[c] = 1.0 / corner[c][c];
        for later in c + 1..GROUP {
            ratios[c][later] = corner[c][later] * inverses[c];
            corner[later] = less(corner[later], corner[c], ratios[c][later]);
        }
    }
    if !inverses.iter().fold(true, |all, &inverse| {
        all & (inverse > 0.0) & (inverse < f64::INFINITY)
    }) {
        return Err(Imprecise);
    }
    let scales = inverses.map(f64::sqrt);
    let [a, b, c, d] = columns;
    let lines = a[group..]
        .iter_mut()
        .zip(&mut b[group..])
        .zip(&mut c[group..])
        .zip(&mut d[group..]);
    for (((a, b), c), d) in lines {
        one_pass_at_a_time();
        let mut rows = [*a, *b, *c, *d];
        for c in 0..GROUP {
            for later in c + 1..GROUP {
                rows[later] = less(rows[later], rows[c], ratios[c][later]);
            }
            rows[c] = rows[c].map(|value| value * scales[c]);
        }
        [*a, *b, *c, *d] = rows;
    }
    (0..GROUP).for_each(|c| columns[c][group][c] = scales[c]);
    Ok(())
}

#[inline(always)]
fn less(mut sum: Line, line: Line, factor: f64) -> Line {
    for lane in 0..GROUP {
        sum[lane] -= line[lane] * factor;
    }
    sum
}
