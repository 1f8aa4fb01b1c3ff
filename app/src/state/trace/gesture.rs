//! Fingers on the timing diagram: one taps or pans, and two zoom. Places are fractions of the width.

use super::Window;

/// A finger that moves less has tapped, and a cursor goes to a change this near.
pub const NEAR: f64 = 0.02;

struct Finger {
    id: i32,
    /// Where it was when it last moved the diagram, or else where it landed.
    at: f64,
    has_moved: bool,
}

/// Two may be on different rows.
#[derive(Default)]
pub struct Fingers(Vec<Finger>);

impl Fingers {
    pub fn land(&mut self, id: i32, at: f64) {
        self.0.retain(|finger| finger.id != id);
        self.0.push(Finger { id, at, has_moved: false });
    }

    /// Gives what becomes of the window, unless this may still be a tap.
    pub fn move_to(&mut self, id: i32, to: f64, window: Window) -> Option<Window> {
        let other = self.0.iter().find(|finger| finger.id != id).map(|finger| finger.at);
        let finger = self.0.iter_mut().find(|finger| finger.id == id)?;
        let from = finger.at;
        if other.is_none() && !finger.has_moved && (to - from).abs() <= NEAR {
            return None;
        }
        *finger = Finger { id, at: to, has_moved: true };
        Some(match other {
            Some(other) => {
                window.zoomed((from - other).abs().max(NEAR) / (to - other).abs().max(NEAR), other)
            }
            None => Window { from: (window.from + (from - to) * window.length).max(0.0), ..window },
        })
    }

    /// Gives where it tapped, if it did.
    pub fn lift(&mut self, id: i32) -> Option<f64> {
        let finger = self.0.extract_if(.., |finger| finger.id == id).next()?;
        (!finger.has_moved).then_some(finger.at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WINDOW: Window = Window { from: 1_000.0, length: 1_000.0 };

    #[test]
    fn a_shaky_finger_taps_and_a_moving_one_pans() {
        let mut fingers = Fingers::default();
        fingers.land(1, 0.5);
        assert_eq!(fingers.move_to(1, 0.51, WINDOW), None);
        assert_eq!(fingers.lift(1), Some(0.5));
        fingers.land(1, 0.5);
        assert_eq!(fingers.move_to(1, 0.25, WINDOW), Some(Window { from: 1_250.0, ..WINDOW }));
        assert_eq!(fingers.lift(1), None);
    }

    #[test]
    fn two_fingers_zoom_about_the_one_that_rests() {
        let mut fingers = Fingers::default();
        fingers.land(1, 0.0);
        fingers.land(2, 0.25);
        assert_eq!(fingers.move_to(2, 0.5, WINDOW), Some(Window { length: 500.0, ..WINDOW }));
    }
}
