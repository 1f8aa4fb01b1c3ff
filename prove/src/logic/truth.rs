//! A truth value that depends on variables, as a binary decision diagram. It is also a set: of the states that make it true.

use std::rc::Rc;

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable, op_function};

use super::budget;

/// Variables are tested in the order of their numbers. Those that belong together must be close, or diagrams grow large.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub u16);

/// Every diagram is told that it has this many variables, so that they can be handed out as the need arises.
const VARIABLES: u16 = 60_000;

#[derive(Debug, PartialEq)]
pub struct Diagram(Bdd);

impl Drop for Diagram {
    fn drop(&mut self) {
        budget::remove_nodes(self.0.size());
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Truth {
    #[default]
    Never,
    Always,
    Depends(Rc<Diagram>),
}

impl From<bool> for Truth {
    fn from(value: bool) -> Self {
        if value { Self::Always } else { Self::Never }
    }
}

impl From<Variable> for Truth {
    fn from(variable: Variable) -> Self {
        Self::exactly([(variable, true)])
    }
}

type Operator = fn(Option<bool>, Option<bool>) -> Option<bool>;

fn bounded(operator: Operator) -> impl Fn(Option<bool>, Option<bool>) -> Option<bool> {
    move |left, right| if budget::take_step() { operator(left, right) } else { Some(false) }
}

fn variable_of(node: BddVariable) -> Variable {
    Variable(node.to_index() as u16)
}

impl Truth {
    fn of(diagram: Bdd) -> Self {
        if let Some(constant) = diagram.as_bool() {
            return constant.into();
        }
        budget::add_nodes(diagram.size());
        Self::Depends(Rc::new(Diagram(diagram)))
    }

    fn of_nodes(nodes: &[BddNode]) -> Self {
        Self::of(Bdd::from_nodes(nodes).expect("each node's variable comes before those of its children"))
    }

    /// True where each of these variables has its value. None may be given twice.
    pub fn exactly(values: impl IntoIterator<Item = (Variable, bool)>) -> Self {
        let mut values: Vec<_> = values.into_iter().collect();
        values.sort_unstable();
        let mut nodes = vec![BddNode::mk_zero(VARIABLES), BddNode::mk_one(VARIABLES)];
        for (Variable(number), value) in values.into_iter().rev() {
            let rest = BddPointer::from_index(nodes.len() - 1);
            let (low, high) = if value { (BddPointer::zero(), rest) } else { (rest, BddPointer::zero()) };
            nodes.push(BddNode::mk_node(BddVariable::from_index(number.into()), low, high));
        }
        Self::of_nodes(&nodes)
    }

    pub fn is_never(&self) -> bool {
        matches!(self, Self::Never)
    }

    pub fn size(&self) -> usize {
        if let Self::Depends(diagram) = self { diagram.0.size() } else { 1 }
    }

    pub fn not(&self) -> Self {
        match self {
            Self::Never => Self::Always,
            Self::Always => Self::Never,
            Self::Depends(diagram) => Self::of(diagram.0.not()),
        }
    }

    fn combine(&self, other: &Self, operator: Operator) -> Self {
        let with_constant =
            |rest: &Self, result: &dyn Fn(bool) -> Option<bool>| match (result(false), result(true)) {
                (Some(false), Some(true)) => rest.clone(),
                (Some(true), Some(false)) => rest.not(),
                (constant, _) => (constant == Some(true)).into(),
            };
        match (self, other) {
            (Self::Depends(left), Self::Depends(right)) if Rc::ptr_eq(left, right) => {
                with_constant(self, &|value| operator(Some(value), Some(value)))
            }
            (Self::Depends(left), Self::Depends(right)) => {
                Self::of(budget::within(|| Bdd::binary_op(&left.0, &right.0, bounded(operator))))
            }
            (Self::Depends(_), constant) => {
                with_constant(self, &|value| operator(Some(value), Some(!constant.is_never())))
            }
            (constant, _) => with_constant(other, &|value| operator(Some(!constant.is_never()), Some(value))),
        }
    }

    pub fn and(&self, other: &Self) -> Self {
        self.combine(other, op_function::and)
    }

    pub fn and_not(&self, other: &Self) -> Self {
        self.combine(other, op_function::and_not)
    }

    pub fn or(&self, other: &Self) -> Self {
        self.combine(other, op_function::or)
    }

    pub fn xor(&self, other: &Self) -> Self {
        self.combine(other, op_function::xor)
    }

    pub fn equals(&self, other: &Self) -> Self {
        self.combine(other, op_function::iff)
    }

    /// `then` where this is true, and `otherwise` elsewhere.
    pub fn choose(&self, then: &Self, otherwise: &Self) -> Self {
        if then == otherwise { then.clone() } else { self.and(then).or(&otherwise.and_not(self)) }
    }

    pub fn any(values: impl IntoIterator<Item = Self>) -> Self {
        values.into_iter().fold(Self::Never, |so_far, value| so_far.or(&value))
    }

    pub fn all(values: impl IntoIterator<Item = Self>) -> Self {
        values.into_iter().fold(Self::Always, |so_far, value| so_far.and(&value))
    }

    /// True where some values of the forgotten variables make both true.
    pub fn and_forget(&self, other: &Self, is_forgotten: &dyn Fn(Variable) -> bool) -> Self {
        let (left, right) = match (self, other) {
            (Self::Depends(left), Self::Depends(right)) => (left, right),
            (Self::Depends(only), Self::Always) | (Self::Always, Self::Depends(only)) => (only, only),
            _ => return self.and(other),
        };
        let is_forgotten = |variable| is_forgotten(variable_of(variable));
        let (and, or) = (bounded(op_function::and), bounded(op_function::or));
        Self::of(budget::within(|| Bdd::binary_op_nested(&left.0, &right.0, is_forgotten, and, or)))
    }

    /// The new names must be in the same order as the old ones.
    pub fn renamed(&self, new_name: impl Fn(Variable) -> Variable) -> Self {
        let Self::Depends(diagram) = self else { return self.clone() };
        let mut nodes = diagram.0.clone().to_nodes();
        for node in nodes.iter_mut().filter(|node| !node.is_terminal()) {
            node.var = BddVariable::from_index(new_name(variable_of(node.var)).0.into());
        }
        // What a spent budget has left may still have the variables that should have gone.
        Bdd::from_nodes(&nodes).map_or_else(|_| budget::give_up(), Self::of)
    }

    pub fn variables(&self) -> Vec<Variable> {
        let Self::Depends(diagram) = self else { return Vec::new() };
        diagram.0.support_set().into_iter().map(variable_of).collect()
    }

    pub fn is_true_for(&self, values: &[bool]) -> bool {
        let Self::Depends(diagram) = self else { return !self.is_never() };
        let diagram = &diagram.0;
        let mut node = diagram.root_pointer();
        while !node.is_terminal() {
            let is_high = values[diagram.var_of(node).to_index()];
            node = if is_high { diagram.high_link_of(node) } else { diagram.low_link_of(node) };
        }
        node.is_one()
    }

    /// Values for all variables that make this true, and differ from the preferred ones as little as possible.
    pub fn nearest(&self, mut preferred: Vec<bool>) -> Option<Vec<bool>> {
        let Self::Depends(diagram) = self else { return (!self.is_never()).then_some(preferred) };
        let diagram = &diagram.0;
        // For each node, the fewest differences on a way to true, and whether that way begins high. Children come first.
        let mut best = vec![(u32::MAX / 2, false), (0, false)];
        for node in diagram.pointers().skip(2) {
            let wanted = preferred[diagram.var_of(node).to_index()];
            let low = best[diagram.low_link_of(node).to_index()].0 + u32::from(wanted);
            let high = best[diagram.high_link_of(node).to_index()].0 + u32::from(!wanted);
            best.push((low.min(high), if low == high { wanted } else { high < low }));
        }
        let mut node = diagram.root_pointer();
        while !node.is_terminal() {
            let (_, is_high) = best[node.to_index()];
            preferred[diagram.var_of(node).to_index()] = is_high;
            node = if is_high { diagram.high_link_of(node) } else { diagram.low_link_of(node) };
        }
        Some(preferred)
    }
}
