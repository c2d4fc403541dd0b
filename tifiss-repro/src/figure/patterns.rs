//! The patterns of newest vertex bisection, as the engine refines one triangle.

use tifiss_core::mesh::{Mesh, MeshBuilder, Refinement};

use super::Figure;
use super::canvas::Canvas;
use super::units::{INK, PAPER, Position};
use crate::error::Result;

fn position([x, y]: [f64; 2]) -> Position {
    [15.0 + 170.0 * x, 125.0 - 170.0 * y]
}

/// The edges, with a second line inside each triangle along its reference edge.
fn draw(mesh: &Mesh) -> Canvas {
    let mut canvas = Canvas::new([200.0, 140.0]);
    for edge in mesh.edges() {
        canvas.line(
            mesh.ends(edge).map(|end| position(mesh.point(end))),
            INK,
            1.25,
        );
    }
    for triangle in mesh.triangles() {
        let [apex, from, to] = mesh.corner_points(triangle).map(position);
        let height =
            2.0 * mesh.area(triangle) * 170.0 * 170.0 / (to[0] - from[0]).hypot(to[1] - from[1]);
        let inset = |near: Position, far: Position| {
            [0, 1]
                .map(|k| 0.88 * near[k] + 0.12 * far[k])
                .iter()
                .zip(apex)
                .map(|(own, apex)| own + (apex - own) * 4.0 / height)
                .collect::<Vec<_>>()
        };
        canvas.line(
            [inset(from, to), inset(to, from)].map(|end| [end[0], end[1]]),
            [213, 94, 0],
            1.25,
        );
    }
    canvas
}

impl Figure {
    /// The four ways to refine a triangle: above with its bisected edges dotted, below with its new vertices.
    /// A second line marks each reference edge.
    pub fn bisection_patterns() -> Result<Self> {
        let mesh = MeshBuilder::new(vec![[0.0, 0.0], [1.0, 0.0], [0.42, 0.66]])
            .triangle([0, 1, 2], 0)
            .build()?;
        let sides: Vec<_> = mesh
            .triangles()
            .flat_map(|triangle| mesh.sides(triangle))
            .collect();
        let pattern = |(title, marked): (&str, &[usize])| {
            let bisection = mesh.closure(marked.iter().map(|&side| sides[side]));
            let refined = mesh.refine(&bisection, Refinement::NewestVertex);
            let (mut before, mut after) = (draw(&mesh), draw(&refined));
            sides
                .iter()
                .filter(|&&edge| bisection.contains(edge))
                .for_each(|&edge| before.marker(position(mesh.midpoint(edge)), 24, 4.5, INK));
            for vertex in refined.vertices().skip(mesh.vertex_count()) {
                after.marker(position(refined.point(vertex)), 24, 5.0, INK);
                after.marker(position(refined.point(vertex)), 24, 3.75, PAPER);
            }
            Self::column([Self(before), Self(after)]).title(title)
        };
        let patterns: [(_, &[_]); 4] = [
            ("(a) one bisection", &[0]),
            ("(b) two bisections", &[1]),
            ("(c) two bisections", &[2]),
            ("(d) three bisections", &[1, 2]),
        ];
        Ok(Self::row(patterns.map(pattern)))
    }
}
