//! The geometry of a timing diagram.

pub const WIDTH: f64 = 1000.0;
pub const ROW_HEIGHT: f64 = 20.0;
const SHORTEST_MS: f64 = 100.0;

/// A stretch of simulated time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub from: f64,
    pub length: f64,
}

impl Window {
    pub fn x(self, moment: u64) -> f64 {
        ((moment as f64 - self.from) / self.length * WIDTH).clamp(0.0, WIDTH)
    }

    pub fn moment(self, fraction: f64) -> u64 {
        (self.from + self.length * fraction).round() as u64
    }

    /// The moment at `fraction` of the width stays where it is.
    pub fn zoomed(self, factor: f64, fraction: f64) -> Self {
        let length = (self.length * factor).clamp(SHORTEST_MS, 1e12);
        Self { from: self.from + (self.length - length) * fraction, length }
    }

    /// An SVG path of the samples up to `end`. Changes closer than a pixel make one upright line.
    pub fn path(self, samples: &[(u64, u16)], end: u64) -> String {
        let top = f64::from(samples.iter().map(|&(_, value)| value).max().unwrap_or(0).max(1));
        let y = |value: u16| ((1.0 - f64::from(value) / top) * ROW_HEIGHT).round();
        let mut path = String::new();
        for together in samples.chunk_by(|one, next| self.x(one.0).round() == self.x(next.0).round()) {
            let (x, values) = (self.x(together[0].0).round(), together.iter().map(|&(_, value)| value));
            let [low, high, last] = [values.clone().min(), values.clone().max(), values.clone().next_back()]
                .map(|value| y(value.unwrap_or(0)));
            path += &if path.is_empty() {
                format!("M{x} {last}")
            } else if low == high {
                format!("H{x}V{last}")
            } else {
                format!("H{x}V{low}V{high}V{last}")
            };
        }
        format!("{path}H{}", self.x(end).round())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pulse_shorter_than_a_pixel_still_shows() {
        let window = Window { from: 0.0, length: 100_000.0 };
        assert_eq!(
            window.path(&[(0, 0), (10_000, 1), (10_001, 0), (50_000, 1)], 60_000),
            "M0 20H100V20V0V20H500V0H600"
        );
        assert_eq!(window.zoomed(0.5, 0.25).moment(0.25), 25_000);
    }
}
