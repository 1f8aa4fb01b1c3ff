//! The geometry of a timing diagram.

pub const WIDTH: f64 = 1000.0;
pub const ROW_HEIGHT: f64 = 20.0;
const SHORTEST_MS: f64 = 100.0;
const LONGEST_MS: f64 = 1e12;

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
        let length = (self.length * factor).clamp(SHORTEST_MS, LONGEST_MS);
        Self { from: self.from + (self.length - length) * fraction, length }
    }

    /// An SVG path of the samples up to `end`. Changes closer than a pixel make one upright line.
    pub fn path(self, samples: &[(u64, u16)], end: u64) -> String {
        let top = f64::from(samples.iter().map(|&(_, value)| value).max().unwrap_or(0).max(1));
        let x = |moment: u64| self.x(moment).round();
        let y = |value: u16| ((1.0 - f64::from(value) / top) * ROW_HEIGHT).round();
        let mut path = String::new();
        for in_one_pixel in samples.chunk_by(|&(one, _), &(next, _)| x(one) == x(next)) {
            let (moment, last) = in_one_pixel[in_one_pixel.len() - 1];
            let values = || in_one_pixel.iter().map(|&(_, value)| value);
            let lowest = values().fold(last, u16::min);
            let highest = values().fold(last, u16::max);
            path += &if path.is_empty() {
                format!("M{} {}", x(moment), y(last))
            } else if y(lowest) == y(highest) {
                format!("H{}V{}", x(moment), y(last))
            } else {
                format!("H{}V{}V{}V{}", x(moment), y(lowest), y(highest), y(last))
            };
        }
        format!("{path}H{}", x(end))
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
