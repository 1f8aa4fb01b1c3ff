//! The scripts.

use morsetto_model::program::*;

use super::Plain;

impl Plain {
    pub fn script(&mut self, body: &[Statement]) {
        let (mut next, mut carry) = (0, false);
        while let Some(Statement { action, .. }) = body.get(next) {
            let value = self.calculate(action.calculations(), &mut carry);
            match *action {
                Action::Assign(Storage::Direct(place), _) => self.now.set(place, value),
                Action::If { otherwise, .. } if value == 0 => next = otherwise as usize,
                Action::Else { end } => next = end as usize,
                _ => {}
            }
            next += 1;
        }
    }

    fn calculate(&mut self, steps: &[Calculation], carry: &mut bool) -> u16 {
        let mut stack = Vec::<u16>::new();
        for &step in steps {
            let mut pop = || stack.pop().unwrap();
            let value = match step {
                Calculation::Constant(number) => number,
                Calculation::Load(Storage::Direct(place)) => self.now.get(place),
                Calculation::Carry => (*carry).into(),
                Calculation::NotBit => 1 - pop(),
                Calculation::Swap => pop().rotate_left(8),
                Calculation::Random => {
                    self.random = self.random * 48_271 % 0x7FFF_FFFF;
                    (self.random / 256) as u16
                }
                Calculation::Compare(relation) => {
                    let right = pop();
                    relation.holds(pop(), right).into()
                }
                Calculation::Operate(operator) => {
                    let right = pop();
                    let exact = operator.apply(pop().into(), right).unwrap_or(-1);
                    *carry = !(0..=0xFFFF).contains(&exact);
                    exact as u16
                }
                other => panic!("the plain evaluator does not know {other:?}"),
            };
            stack.push(value);
        }
        stack.pop().unwrap_or_default()
    }
}
