//! Unsigned numbers whose bits are truth values.

use morsetto_model::program::{Operator, Relation};

use super::Truth;

/// The lowest bit comes first. Bits past the end are 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Word(pub Vec<Truth>);

impl From<Truth> for Word {
    fn from(bit: Truth) -> Self {
        Self(vec![bit])
    }
}

impl Word {
    pub fn constant(number: u32) -> Self {
        Self((0..u32::BITS - number.leading_zeros()).map(|index| (number >> index & 1 == 1).into()).collect())
    }

    pub fn bit(&self, index: usize) -> Truth {
        self.0.get(index).cloned().unwrap_or_default()
    }

    /// The number of bits up to the highest that can be 1.
    fn width(&self) -> usize {
        self.0.iter().rposition(|bit| !bit.is_never()).map_or(0, |highest| highest + 1)
    }

    pub fn lowest(&self, bits: usize) -> Self {
        Self((0..bits).map(|index| self.bit(index)).collect())
    }

    pub fn shifted_down(&self, bits: usize) -> Self {
        Self(self.0.iter().skip(bits).cloned().collect())
    }

    pub fn shifted_up(&self, bits: usize) -> Self {
        Self(std::iter::repeat_n(Truth::Never, bits).chain(self.0.iter().cloned()).collect())
    }

    pub fn is_zero(&self) -> Truth {
        Truth::any(self.0.iter().cloned()).not()
    }

    /// With each of the lowest bits inverted.
    pub fn inverted(&self, bits: usize) -> Self {
        Self((0..bits).map(|index| self.bit(index).not()).collect())
    }

    fn bitwise(&self, other: &Self, combine: impl Fn(&Truth, &Truth) -> Truth) -> Self {
        let width = self.width().max(other.width());
        Self((0..width).map(|index| combine(&self.bit(index), &other.bit(index))).collect())
    }

    /// `then` where the condition is true, and this word elsewhere.
    pub fn unless(&self, condition: &Truth, then: &Self) -> Self {
        then.bitwise(self, |then, otherwise| condition.choose(then, otherwise))
    }

    pub fn equals(&self, other: &Self) -> Truth {
        self.bitwise(other, Truth::xor).is_zero()
    }

    pub fn is_less(&self, other: &Self) -> Truth {
        let mut is_less = Truth::Never;
        for index in 0..self.width().max(other.width()) {
            is_less = self.bit(index).xor(&other.bit(index)).choose(&other.bit(index), &is_less);
        }
        is_less
    }

    pub fn relates(&self, relation: Relation, other: &Self) -> Truth {
        match relation {
            Relation::Less => self.is_less(other),
            Relation::LessOrEqual => other.is_less(self).not(),
            Relation::Equal => self.equals(other),
            Relation::NotEqual => self.equals(other).not(),
            Relation::Greater => other.is_less(self),
            Relation::GreaterOrEqual => self.is_less(other).not(),
        }
    }

    pub fn min(&self, other: &Self) -> Self {
        self.unless(&other.is_less(self), other)
    }

    pub fn max(&self, other: &Self) -> Self {
        self.unless(&self.is_less(other), other)
    }

    fn sum(&self, other: &Self, mut carry: Truth, bits: usize) -> Self {
        let mut sum = Vec::new();
        for index in 0..bits {
            let differ = self.bit(index).xor(&other.bit(index));
            sum.push(differ.xor(&carry));
            carry = differ.choose(&carry, &self.bit(index));
        }
        Self(sum)
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.sum(other, Truth::Never, self.width().max(other.width()) + 1)
    }

    /// It wraps at this many bits.
    pub fn minus(&self, other: &Self, bits: usize) -> Self {
        self.sum(&other.inverted(bits), Truth::Always, bits)
    }

    /// Only this many of the lowest bits.
    pub fn times(&self, other: &Self, bits: usize) -> Self {
        let mut product = Self::default();
        for (shift, bit) in other.0.iter().enumerate().filter(|(_, bit)| !bit.is_never()) {
            let part = Self::default().unless(bit, &self.shifted_up(shift));
            product = product.sum(&part, Truth::Never, bits);
        }
        product
    }

    /// The result for a divisor of 0 means nothing.
    fn divided_by(&self, divisor: &Self) -> Self {
        let mut quotient = vec![Truth::Never; self.width()];
        let mut rest = Self::default();
        for index in (0..self.width()).rev() {
            rest.0.insert(0, self.bit(index));
            quotient[index] = rest.is_less(divisor).not();
            rest =
                rest.unless(&quotient[index], &rest.minus(divisor, divisor.width())).lowest(divisor.width());
        }
        Self(quotient)
    }

    /// The lowest bits of the exact result. Division by zero gives all ones.
    pub fn operate(&self, operator: Operator, other: &Self, bits: usize) -> Self {
        let result = match operator {
            Operator::Add => self.plus(other),
            Operator::Subtract => self.minus(other, bits),
            Operator::Multiply => self.times(other, bits),
            Operator::Divide => {
                self.divided_by(other).unless(&other.is_zero(), &Self::default().inverted(bits))
            }
            Operator::And => self.bitwise(other, Truth::and),
            Operator::Or => self.bitwise(other, Truth::or),
            Operator::Xor => self.bitwise(other, Truth::xor),
        };
        result.lowest(bits)
    }

    /// Each value that it takes in a set of states, with the states that give it. None if there are more than `most`.
    pub fn values_in(&self, states: &Truth, most: usize) -> Option<Vec<(u32, Truth)>> {
        let mut values = vec![(0, states.clone())];
        for (index, bit) in self.0.iter().enumerate() {
            let halves = |(value, states): &(u32, Truth)| {
                [(*value, states.and_not(bit)), (value | 1 << index, states.and(bit))]
            };
            values = values.iter().flat_map(halves).filter(|(_, states)| !states.is_never()).collect();
            if values.len() > most {
                return None;
            }
        }
        Some(values)
    }

    pub fn value_for(&self, values: &[bool]) -> u32 {
        self.0.iter().rev().fold(0, |higher, bit| higher << 1 | u32::from(bit.is_true_for(values)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_operation_agrees_with_plain_numbers() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2_000 {
            let left = random.u32(..) >> random.u32(0..32);
            let right = random.u16(..) >> random.u32(0..16);
            let words = [left, right.into()].map(Word::constant);
            for operator in Operator::ALL {
                let expected = operator.apply(left, right).map_or(u32::MAX, |exact| exact as u32);
                let result = words[0].operate(operator, &words[1], 32).value_for(&[]);
                assert_eq!(result, expected, "{left} {operator:?} {right}");
            }
            assert_eq!(words[0].is_less(&words[1]), (left < right.into()).into());
        }
    }
}
