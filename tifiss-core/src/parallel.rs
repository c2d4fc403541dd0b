//! Parallel loops whose results do not depend on the number of threads: the work is cut into pieces of a
//! fixed size, and the pieces are combined in order.

use std::ops::Range;

use rayon::prelude::*;

/// How many items one piece of work holds.
pub(crate) const PIECE: usize = 4096;

/// The results of `work` on consecutive pieces of `0..count`.
pub(crate) fn pieces<T: Send>(count: usize, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    (0..count.div_ceil(PIECE))
        .into_par_iter()
        .map(|piece| work(piece_range(piece, count)))
        .collect()
}

/// All results, or the first fault in their order, whichever thread came upon one first.
pub(crate) fn in_order<T: Send, E: Send>(
    results: impl IndexedParallelIterator<Item = Result<T, E>>,
) -> Result<Vec<T>, E> {
    results.collect::<Vec<_>>().into_iter().collect()
}

pub(crate) fn piece_range(piece: usize, count: usize) -> Range<usize> {
    piece * PIECE..count.min((piece + 1) * PIECE)
}

pub(crate) fn sum(count: usize, term: impl Fn(usize) -> f64 + Sync) -> f64 {
    // An empty `sum` is -0, which would be printed with its sign.
    pieces(count, |range| range.map(&term).sum::<f64>())
        .iter()
        .sum::<f64>()
        + 0.0
}

pub(crate) fn collect<T: Send>(count: usize, item: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    (0..count)
        .into_par_iter()
        .with_min_len(PIECE)
        .map(item)
        .collect()
}

/// The running totals of `size`, from 0 to the grand total.
pub(crate) fn offsets(count: usize, size: impl Fn(usize) -> u32 + Sync + Send) -> Vec<u32> {
    let mut offsets = collect(count + 1, |item| if item < count { size(item) } else { 0 });
    let mut total = 0;
    for offset in &mut offsets {
        total += std::mem::replace(offset, total);
    }
    offsets
}

/// Cuts `output` into the parts that each piece of the items behind `offsets` fills.
pub(crate) fn parts<'a, T>(mut output: &'a mut [T], offsets: &[u32]) -> Vec<&'a mut [T]> {
    let count = offsets.len() - 1;
    let lengths = (0..count.div_ceil(PIECE)).map(|piece| {
        let range = piece_range(piece, count);
        (offsets[range.end] - offsets[range.start]) as usize
    });
    lengths
        .map(|length| {
            output
                .split_off_mut(..length)
                .expect("the offsets fit the output")
        })
        .collect()
}
