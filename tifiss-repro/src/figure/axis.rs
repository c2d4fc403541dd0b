//! Axes with round ticks.

use super::canvas::{Align, Canvas, TEXT_SIZE, text_width};
use super::units::{GRID, INK, Position};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    /// The ends; on a logarithmic axis, their logarithms.
    ends: [f64; 2],
    is_log: bool,
    is_reversed: bool,
    /// Its ticks are whole numbers.
    pub is_counting: bool,
}

impl Axis {
    /// The axis that holds these values, with a margin that is a fraction of its length.
    pub fn around(values: impl IntoIterator<Item = f64>, is_log: bool, margin: f64) -> Self {
        let placed = values
            .into_iter()
            .map(|value| if is_log { value.log10() } else { value })
            .filter(|value| value.abs() < 1e300);
        let [low, high] = placed
            .map(|value| [value; 2])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .unwrap_or([0.0, 1.0]);
        let pad = match high - low {
            length if is_log => margin * length,
            length if length > 1e-9 * low.abs() && length > 1e-300 => margin * length,
            _ if low.abs() < 1e-300 => 1.0,
            _ => 0.1 * low.abs(),
        };
        let [mut low, mut high] = [low - pad, high + pad];
        // A logarithmic axis needs two powers of ten to show its scale.
        while is_log && high.floor() - low.ceil() < 1.0 {
            let (below, above) = (low.ceil() - 1.0, high.floor() + 1.0);
            if low - below < above - high {
                low = below
            } else {
                high = above
            }
        }
        Self {
            ends: [low, high],
            is_log,
            is_reversed: false,
            is_counting: false,
        }
    }

    /// The axis between limits that were given under this name.
    pub fn between(name: &str, [low, high]: [f64; 2], is_log: bool) -> Result<Self> {
        let ends = [low, high].map(|end| if is_log { end.log10() } else { end });
        if ends[1] - ends[0] > 1e-14 * ends[0].abs() + 1e-300
            && ends.iter().all(|end| end.abs() < 1e300)
        {
            return Ok(Self {
                is_log,
                ..Self::exactly(ends)
            });
        }
        let rule = if is_log {
            ", and on a logarithmic axis both must be positive"
        } else {
            ""
        };
        Err(Error::input(
            name,
            format!("{low} to {high} is no range; the first must be below the second{rule}"),
        ))
    }

    pub fn exactly(ends: [f64; 2]) -> Self {
        Self {
            ends,
            is_log: false,
            is_reversed: false,
            is_counting: false,
        }
    }

    pub fn length(self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    pub fn reversed(self) -> Self {
        Self {
            is_reversed: !self.is_reversed,
            ..self
        }
    }

    fn directed(self, share: f64) -> f64 {
        if self.is_reversed { 1.0 - share } else { share }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(self, value: f64) -> f64 {
        self.directed(
            (if self.is_log { value.log10() } else { value } - self.ends[0]) / self.length(),
        )
    }

    /// At most about `most` ticks, each as its share and its label.
    pub fn ticks(self, most: f64) -> Vec<(f64, String)> {
        if self.is_log && self.ends[1].floor() - self.ends[0].ceil() < 1.0 {
            // With under two powers of ten, round numbers show the scale.
            let plain = Self::exactly(self.ends.map(|end| 10_f64.powf(end)));
            let moved = |(share, label): (f64, String)| {
                (self.share(plain.ends[0] + share * plain.length()), label)
            };
            return plain.ticks(most.min(4.0)).into_iter().map(moved).collect();
        }
        let rough = match self.length() / most {
            rough if self.is_counting => (0.7 * rough).max(1.0),
            rough => rough,
        };
        let power = rough.log10().floor();
        let factor = [1.0, 2.0, 5.0]
            .into_iter()
            .find(|factor| factor * 10_f64.powf(power) >= rough * (1.0 - 1e-9));
        let (factor, power) = factor.map_or((1.0, power + 1.0), |factor| (factor, power));
        let step = if self.is_log {
            rough.ceil()
        } else {
            factor * 10_f64.powf(power)
        };
        let size = self.ends[0].abs().max(self.ends[1].abs());
        let label = |value: f64| match value + 0.0 {
            value if self.is_log => format!("10{}", superscript(value as i64)),
            value if (2e-3..1e7).contains(&size) => {
                format!("{value:.*}", (-power).max(0.0) as usize)
            }
            0.0 => "0".into(),
            value => {
                let exponent = size.log10().floor();
                format!(
                    "{:.*}×10{}",
                    (exponent - power).max(0.0) as usize,
                    value / 10_f64.powf(exponent),
                    superscript(exponent as i64)
                )
            }
        };
        let numbers = (self.ends[0] / step - 1e-9).ceil() as i64
            ..=(self.ends[1] / step + 1e-9).floor() as i64;
        let values = numbers.take(50).map(|number| number as f64 * step);
        values
            .map(|value| {
                (
                    self.directed((value - self.ends[0]) / self.length()),
                    label(value).replace('-', "−"),
                )
            })
            .collect()
    }

    /// The shares of 2 to 9 times each power of ten.
    fn minor_ticks(self) -> Vec<f64> {
        let decades = (self.ends[0].floor() as i32..=self.ends[1] as i32)
            .filter(|_| self.is_log && self.length() < 8.0);
        let values = decades
            .flat_map(|decade| (2..10).map(move |factor| f64::from(factor) * 10_f64.powi(decade)));
        values
            .map(|value| self.share(value))
            .filter(|share| (0.0..=1.0).contains(share))
            .collect()
    }

    /// The width of the widest label.
    pub fn label_width(self, most: f64) -> f64 {
        self.ticks(most)
            .iter()
            .map(|tick| text_width(&tick.1))
            .fold(0.0, f64::max)
    }
}

fn superscript(number: i64) -> String {
    let raised = |c: char| {
        c.to_digit(10).map_or('⁻', |digit| {
            ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'][digit as usize]
        })
    };
    number.to_string().chars().map(raised).collect()
}

/// How many ticks a vertical axis has at most.
pub(super) const TICKS: f64 = 7.0;

/// Two axes on a rectangle of the canvas.
pub(super) struct Frame {
    pub axes: [Axis; 2],
    pub corner: Position,
    pub size: [f64; 2],
}

impl Frame {
    pub fn position(&self, [x, y]: [f64; 2]) -> Position {
        self.at([self.axes[0].share(x), self.axes[1].share(y)])
    }

    pub fn at(&self, [across, up]: [f64; 2]) -> Position {
        [
            self.corner[0] + across * self.size[0],
            self.corner[1] + (1.0 - up) * self.size[1],
        ]
    }

    pub fn draw(&self, canvas: &mut Canvas, with_grid: bool) {
        let most = [
            self.size[0] / (self.axes[0].label_width(5.0) + 18.0),
            self.size[1] / 30.0,
        ]
        .map(|most| most.clamp(2.0, TICKS));
        for (k, axis) in self.axes.into_iter().enumerate() {
            let point = |share: f64, inward: f64| {
                self.at(if k == 0 {
                    [share, inward]
                } else {
                    [inward, share]
                })
            };
            let outside = |share: f64, by: f64| point(share, -by / self.size[1 - k]);
            // A very thin domain has room for one label only.
            for (share, label) in axis
                .ticks(most[k])
                .into_iter()
                .take(if self.size[k] < 30.0 { 1 } else { usize::MAX })
            {
                if with_grid {
                    canvas.line([point(share, 0.0), point(share, 1.0)], GRID, 0.5);
                }
                canvas.line([point(share, 0.0), outside(share, 4.0)], INK, 0.75);
                canvas.text(
                    outside(share, [14.0, 7.0][k]),
                    &label,
                    [Align::Centre, Align::Right][k],
                    TEXT_SIZE,
                );
            }
            axis.minor_ticks()
                .into_iter()
                .for_each(|share| canvas.line([point(share, 0.0), outside(share, 2.0)], INK, 0.5));
        }
        canvas.frame(self.at([0.0, 1.0]), self.at([1.0, 0.0]), INK);
    }
}
