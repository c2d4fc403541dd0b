//! The portable hash behind digests and seeded tie orders. Archives depend on it, so it must never change.

use crate::geometry::Point;
use crate::parallel;

/// Absorbs `word` into `state` with the SplitMix64 finaliser.
#[inline]
pub(crate) fn absorb(state: u64, word: u64) -> u64 {
    let mut z = (state ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// Absorbs a number's bits, with -0 read as 0.
#[inline]
pub(crate) fn absorb_number(state: u64, value: f64) -> u64 {
    absorb(state, (value + 0.0).to_bits())
}

#[inline]
pub(crate) fn absorb_point(state: u64, [x, y]: Point) -> u64 {
    absorb_number(absorb_number(state, x), y)
}

/// The digest of a set: the wrapping sum of its members' hashes.
pub(crate) fn unordered(count: usize, member: impl Fn(usize) -> u64 + Sync) -> u64 {
    let sums = parallel::pieces(count, |range| range.map(&member).fold(0, u64::wrapping_add));
    sums.into_iter().fold(0, u64::wrapping_add)
}

#[cfg(test)]
mod tests {
    #[test]
    fn gives_the_first_output_of_splitmix64() {
        assert_eq!(super::absorb(0, 0), 0xe220_a839_7b1d_cdaf);
    }
}
