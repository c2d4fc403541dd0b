//! Polynomials that are stored for each triangle, at the points of its parts.

use super::Sites;
use crate::element::{PerTriangle, lagrange_values};
use crate::lanes::vectorised;
use crate::quadrature::blend;

impl Sites<'_> {
    /// Some of the polynomials that `stored` holds one after the other, each by its values at the table's nodes.
    pub fn polynomials<const N: usize>(
        &self,
        stored: &PerTriangle,
        which: [usize; N],
    ) -> [Vec<f64>; N] {
        let (nodes, points) = (&self.table.nodes, self.table.len());
        let degree = (1..)
            .find(|degree| (degree + 1) * (degree + 2) / 2 >= nodes.len())
            .unwrap_or(1);
        let mut values = which.map(|_| vec![0.0; self.len()]);
        let (mut on_whole, mut on_part, mut shapes) = (Vec::new(), Vec::new(), Vec::new());
        vectorised(
            #[inline(always)]
            || {
                for (k, part) in self.parts.iter().enumerate() {
                    on_whole.clear();
                    on_whole.extend((0..nodes.len()).map(|i| {
                        which.map(|own| stored.get(part.triangle.index(), own * nodes.len() + i))
                    }));
                    let at_nodes = if part.is_whole() {
                        &on_whole
                    } else {
                        on_part.clear();
                        for &node in nodes {
                            lagrange_values(degree, blend(node, &part.corners), &mut shapes);
                            let mut sums = [0.0; N];
                            for (own, shape) in on_whole.iter().zip(&shapes) {
                                for c in 0..N {
                                    sums[c] += shape * own[c];
                                }
                            }
                            on_part.push(sums);
                        }
                        &on_part
                    };
                    for (c, values) in values.iter_mut().enumerate() {
                        let out = &mut values[k * points..][..points];
                        self.add_polynomial(at_nodes.iter().map(|node| node[c]), out);
                    }
                }
            },
        );
        values
    }
}
