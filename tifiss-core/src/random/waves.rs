//! Terms that are a wave in x times a wave in y, as those of the paper's three expansions are.

use crate::elementary;
use crate::problem::Field;

/// cos(frequency·t + phase).
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Wave {
    pub frequency: f64,
    pub phase: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Separable {
    pub size: f64,
    pub waves: [Wave; 2],
}

impl Wave {
    /// `angles` is room for as many numbers as there are coordinates.
    #[inline(always)]
    pub fn sample(self, coordinates: &[f64], angles: &mut [f64], out: &mut [f64]) {
        for (angle, t) in angles.iter_mut().zip(coordinates) {
            *angle = self.frequency * t + self.phase;
        }
        elementary::cos(&angles[..coordinates.len()], out);
    }
}

impl From<Separable> for Field {
    fn from(Separable { size, waves }: Separable) -> Self {
        const BLOCK: usize = 112;
        Self::batched(move |x, y, out| {
            out.fill(size);
            let (mut angles, mut values) = ([0.0; BLOCK], [0.0; BLOCK]);
            for (wave, coordinates) in waves
                .iter()
                .zip([x, y])
                .filter(|entry| entry.0.frequency != 0.0)
            {
                for (out, coordinates) in out.chunks_mut(BLOCK).zip(coordinates.chunks(BLOCK)) {
                    wave.sample(coordinates, &mut angles, &mut values);
                    out.iter_mut()
                        .zip(&values)
                        .for_each(|(out, value)| *out *= value);
                }
            }
        })
    }
}
