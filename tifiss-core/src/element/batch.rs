//! Sixteen triangles side by side, so that every element formula runs in vector registers.

use rayon::prelude::*;

use crate::error::Result;
use crate::lanes::{LANES, Lanes, vectorised};
use crate::mesh::{Mesh, Triangle};

/// How many batches one piece of parallel work holds, if they are light.
const PIECE: usize = 64;

/// The geometry of consecutive triangles. Lanes past the end of the mesh repeat its last triangle.
pub(crate) struct Batch {
    pub triangles: [usize; LANES],
    pub regions: [u32; LANES],
    /// The x and y of corner 0.
    pub origin: [Lanes; 2],
    /// The vectors from corner 0 to corners 1 and 2.
    pub spans: [[Lanes; 2]; 2],
    pub area: Lanes,
    /// The gradients of λ₁ and λ₂.
    pub gradients: [[Lanes; 2]; 2],
}

impl Batch {
    #[inline(always)]
    fn new(mesh: &Mesh, first: usize) -> Self {
        let (mut triangles, mut regions) = ([0; LANES], [0; LANES]);
        let mut corners = [[Lanes::ZERO; 2]; 3];
        for lane in 0..LANES {
            let t = (first + lane).min(mesh.triangle_count() - 1);
            (triangles[lane], regions[lane]) = (t, mesh.region(Triangle(t as u32)));
            for (corner, &vertex) in corners.iter_mut().zip(&mesh.corners[t]) {
                [corner[0].0[lane], corner[1].0[lane]] = mesh.points[vertex as usize];
            }
        }
        let [origin, b, c] = corners;
        let (s, t) = (
            [b[0] - origin[0], b[1] - origin[1]],
            [c[0] - origin[0], c[1] - origin[1]],
        );
        let determinant = s[0] * t[1] - s[1] * t[0];
        let inverse = Lanes::splat(1.0) / determinant;
        let gradients = [
            [t[1] * inverse, -t[0] * inverse],
            [-s[1] * inverse, s[0] * inverse],
        ];
        Self {
            triangles,
            regions,
            origin,
            spans: [s, t],
            area: determinant * 0.5,
            gradients,
        }
    }

    /// ∇λ_a·A∇λ_b for ab = 11, 12 and 22, from the entries of a symmetric A in that order.
    #[inline(always)]
    pub fn metric(&self, [a, b, c]: [Lanes; 3]) -> [Lanes; 3] {
        let [s, t] = self.gradients;
        let (flux_s, flux_t) = (
            [a * s[0] + b * s[1], b * s[0] + c * s[1]],
            [a * t[0] + b * t[1], b * t[0] + c * t[1]],
        );
        [
            s[0] * flux_s[0] + s[1] * flux_s[1],
            s[0] * flux_t[0] + s[1] * flux_t[1],
            t[0] * flux_t[0] + t[1] * flux_t[1],
        ]
    }
}

/// The same number of values for each triangle, stored batch by batch.
pub(crate) struct PerTriangle {
    entries: usize,
    values: Vec<Lanes>,
}

impl PerTriangle {
    /// Lets `work` fill the zeroed entries of each batch. Each thread has its own `scratch`. The work
    /// on a triangle grows with the `degree`, so the pieces shrink.
    ///
    /// Mark `work` `#[inline(always)]`, so that it is compiled for each instruction set.
    pub fn compute<S>(
        mesh: &Mesh,
        degree: usize,
        entries: usize,
        scratch: impl Fn() -> S + Sync + Send,
        work: impl Fn(&mut S, &Batch, &mut [Lanes]) -> Result<()> + Sync,
    ) -> Result<Self> {
        let mut values = bytemuck::zeroed_vec(mesh.triangle_count().div_ceil(LANES) * entries);
        let length = (PIECE / (degree * degree)).max(2);
        let pieces = values.par_chunks_mut(length * entries).enumerate();
        let outcomes = pieces.map_init(scratch, |scratch, (piece, values)| {
            vectorised(
                #[inline(always)]
                || {
                    for (k, out) in values.chunks_mut(entries).enumerate() {
                        work(
                            scratch,
                            &Batch::new(mesh, (piece * length + k) * LANES),
                            out,
                        )?;
                    }
                    Ok(())
                },
            )
        });
        // Collecting first makes the reported fault the same at any thread count.
        outcomes
            .collect::<Vec<Result<()>>>()
            .into_iter()
            .collect::<Result<()>>()?;
        Ok(Self { entries, values })
    }

    /// The entries of the batch that starts at this triangle.
    #[inline(always)]
    pub fn batch(&self, first: usize) -> &[Lanes] {
        &self.values[first / LANES * self.entries..][..self.entries]
    }

    /// The entries of a triangle's batch, and its lane.
    #[inline(always)]
    pub fn lane(&self, triangle: usize) -> (&[Lanes], usize) {
        (self.batch(triangle), triangle % LANES)
    }

    pub fn add(&mut self, triangle: usize, entry: usize, value: f64) {
        self.values[triangle / LANES * self.entries + entry].0[triangle % LANES] += value;
    }

    #[inline(always)]
    pub fn get(&self, triangle: usize, entry: usize) -> f64 {
        self.values[triangle / LANES * self.entries + entry].0[triangle % LANES]
    }
}
