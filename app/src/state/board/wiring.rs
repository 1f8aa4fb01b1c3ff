//! What works what in a program: each result with the inputs behind it, under the program's headings.

use std::collections::{BTreeSet, VecDeque};

use morsetto_compiler::text::LineIndex;
use morsetto_model::program::{PortKind, Program, Role, Rule, Trigger};
use morsetto_model::{Place, Span, Target};
use morsetto_project::Sheet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::state::workspace::{Analysis, TabLine};

/// The nearest ones. The others show beside what they work more directly.
const MOST_INPUTS: usize = 6;
const MOST_PLACES_FOLLOWED: usize = 100;

/// Some results, and what works them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flow {
    pub inputs: Vec<Place>,
    /// What the same section works out on the way, and what other sections give to it.
    pub steps: Vec<Place>,
    pub results: Vec<Place>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    /// Empty for what stands under no heading.
    pub title: String,
    pub line: TabLine,
    pub flows: Vec<Flow>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wiring {
    pub target: Target,
    pub sections: Vec<Section>,
}

/// An equation, or a whole script.
struct Node {
    reads: Vec<Place>,
    writes: Vec<Place>,
    line: u32,
    offset: u32,
}

impl Node {
    fn add(&mut self, place: Place, role: Role) {
        let list = if role == Role::Written { &mut self.writes } else { &mut self.reads };
        if !list.contains(&place) {
            list.push(place);
        }
    }
}

/// In the order of the text.
fn nodes_of(program: &Program) -> Vec<Node> {
    let mut nodes = Vec::new();
    for equation in &program.equations {
        let origin = equation.origin;
        let mut node =
            Node { reads: Vec::new(), writes: Vec::new(), line: origin.line, offset: origin.span.start };
        // A scheduler zone reads a whole table, which is no input to show.
        let is_schedule = matches!(equation.rule, Rule::Schedule(_));
        equation.rule.visit_accesses(program.target.memory(), |access| {
            if !is_schedule || access.role == Role::Written {
                node.add(access.place, access.role);
            }
        });
        nodes.push(node);
    }
    let scripting = &program.scripting;
    for script in &scripting.scripts {
        let origin = script.origin;
        let mut node =
            Node { reads: Vec::new(), writes: Vec::new(), line: origin.line, offset: origin.span.start };
        if let Some(Trigger::Edge(contact)) = script.trigger {
            node.add(contact.bit.into(), Role::Watched);
        }
        let own_routines = scripting.routines.iter().flat_map(|routine| &routine.body);
        let own_routines = own_routines.filter(|statement| origin.span.contains(statement.origin.span));
        for action in script.body.iter().chain(own_routines).map(|statement| &statement.action) {
            action.visit_accesses(|access| {
                if scripting.variable_at(access.place).is_none() {
                    node.add(access.place, access.role);
                }
            });
        }
        nodes.push(node);
    }
    nodes.sort_by_key(|node| node.offset);
    nodes
}

/// Where a section begins.
struct Start {
    title: String,
    offset: u32,
}

/// Gives the sections' starts, and the index of each node's section.
fn divide(analysis: &Analysis, nodes: &[Node]) -> (Vec<Start>, Vec<usize>) {
    let tabs = Sheet::ALL.into_iter().filter_map(|sheet| analysis.layout.span(sheet));
    let mut starts: Vec<_> = tabs.map(|tab| Start { title: String::new(), offset: tab.start }).collect();
    starts.extend(
        analysis
            .comment_headings()
            .into_iter()
            .map(|each| Start { title: each.title, offset: each.span.start }),
    );
    starts.sort_by_key(|start| start.offset);
    let headings = starts.len();
    let calls = analysis.macro_calls();
    let section_of = |node: &Node| {
        let call = calls.partition_point(|call| call.span.end <= node.offset);
        match calls.get(call).filter(|call| call.span.start <= node.offset) {
            Some(_) => headings + call,
            None => starts.partition_point(|start| start.offset <= node.offset).saturating_sub(1),
        }
    };
    let sections = nodes.iter().map(section_of).collect();
    starts.extend(calls.into_iter().map(|call| Start { title: call.title, offset: call.span.start }));
    (starts, sections)
}

struct Graph<'a> {
    program: &'a Program,
    nodes: Vec<Node>,
    /// For each node.
    sections: Vec<usize>,
    drivers: FxHashMap<Place, usize>,
}

impl Graph<'_> {
    fn is_output(&self, place: Place) -> bool {
        self.program.target.memory().port_of(place).is_some_and(|(port, _)| port.kind == PortKind::Output)
    }

    /// What a section gives to the plant or to another section, or to nobody.
    fn results(&self) -> FxHashSet<Place> {
        let mut read_inside = FxHashSet::default();
        let mut read_outside = FxHashSet::default();
        for (index, node) in self.nodes.iter().enumerate() {
            for &place in &node.reads {
                match self.drivers.get(&place) {
                    Some(&driver) if self.sections[driver] == self.sections[index] => {
                        read_inside.insert(place)
                    }
                    _ => read_outside.insert(place),
                };
            }
        }
        let is_result = |place: &Place| self.is_output(*place) || !read_inside.contains(place);
        let with_outputs: FxHashSet<_> = self
            .drivers
            .iter()
            .filter(|(place, _)| is_result(place))
            .map(|(_, &node)| self.sections[node])
            .collect();
        let is_all_that_it_gives = |place: &Place| {
            read_outside.contains(place) && !with_outputs.contains(&self.sections[self.drivers[place]])
        };
        self.drivers.keys().copied().filter(|place| is_result(place) || is_all_that_it_gives(place)).collect()
    }

    /// Goes back from some places, the nearest first, through those that `is_passed`. Gives those, and the ones that it ends at.
    fn behind(&self, first: &[Place], is_passed: impl Fn(Place, usize) -> bool) -> (Vec<Place>, Vec<Place>) {
        let mut passed = Vec::new();
        let mut ends = Vec::new();
        let mut seen = BTreeSet::from_iter(first.iter().copied());
        let mut waiting = VecDeque::from_iter(first.iter().copied());
        while let Some(place) = waiting.pop_front().filter(|_| seen.len() < MOST_PLACES_FOLLOWED) {
            for &read in self.nodes[self.drivers[&place]].reads.iter().filter(|&&read| seen.insert(read)) {
                if self.drivers.get(&read).is_some_and(|&driver| is_passed(read, driver)) {
                    passed.push(read);
                    waiting.push_back(read);
                } else {
                    ends.push(read);
                }
            }
        }
        (passed, ends)
    }

    fn flow_to(&self, result: Place, results: &FxHashSet<Place>) -> Flow {
        let own = self.sections[self.drivers[&result]];
        let (mut steps, ends) = self.behind(&[result], |_, driver| self.sections[driver] == own);
        steps.retain(|step| !results.contains(step));
        let (from_other_sections, mut inputs): (Vec<_>, Vec<_>) =
            ends.into_iter().partition(|end| self.drivers.contains_key(end));
        // What another section gives stands for all that is behind it, unless nothing else could be pressed here.
        if inputs.is_empty() {
            (_, inputs) = self.behind(&from_other_sections, |_, _| true);
        }
        inputs.truncate(MOST_INPUTS);
        steps.extend(from_other_sections);
        Flow { inputs, steps, results: vec![result] }
    }
}

impl Flow {
    pub fn join(&mut self, other: Self) {
        for (own, others) in [
            (&mut self.inputs, other.inputs),
            (&mut self.steps, other.steps),
            (&mut self.results, other.results),
        ] {
            for place in others {
                if !own.contains(&place) {
                    own.push(place);
                }
            }
        }
    }

    /// The same ones, or so many of them that a second row would mostly repeat the first.
    fn has_inputs_of(&self, other: &Self) -> bool {
        let shared = other.inputs.iter().filter(|input| self.inputs.contains(input)).count();
        shared >= MOST_INPUTS - 2 || (shared == self.inputs.len() && shared == other.inputs.len())
    }

    /// All that one line of the program reads and writes.
    pub fn of_line(analysis: &Analysis, line: u32) -> Self {
        let mut flow = Self::default();
        let Some(program) = &analysis.compilation.image else { return flow };
        let lines = LineIndex::new(&analysis.text);
        let start = lines.line_span(lines.offset(line, 0));
        let is_here = |span: Span| span.start <= start.end && start.start <= span.end;
        let mut node = Node { reads: Vec::new(), writes: Vec::new(), line, offset: 0 };
        for equation in program.equations.iter().filter(|equation| is_here(equation.origin.span)) {
            equation
                .rule
                .visit_accesses(program.target.memory(), |access| node.add(access.place, access.role));
        }
        for statement in
            program.scripting.bodies().flatten().filter(|statement| statement.origin.line == line)
        {
            statement.action.visit_accesses(|access| node.add(access.place, access.role));
        }
        // A definition is no statement, but names a point all the same.
        let named = start.of(&analysis.text).split_whitespace().nth(1).filter(|_| node.writes.is_empty());
        node.reads.extend(
            named.and_then(|name| analysis.compilation.operand(name).ok()).map(|operand| operand.place),
        );
        node.reads.retain(|place| !node.writes.contains(place));
        flow.join(Self { inputs: node.reads, steps: Vec::new(), results: node.writes });
        flow
    }
}

impl Wiring {
    /// Empty for a program with errors.
    pub fn of(analysis: &Analysis) -> Self {
        let Some(program) = &analysis.compilation.image else { return Self::default() };
        let nodes = nodes_of(program);
        let (starts, sections) = divide(analysis, &nodes);
        let mut drivers = FxHashMap::default();
        for (index, node) in nodes.iter().enumerate() {
            for &place in &node.writes {
                drivers.entry(place).or_insert(index);
            }
        }
        let graph = Graph { program, nodes, sections, drivers };
        let results = graph.results();

        let mut wiring = Self { target: program.target, sections: Vec::new() };
        let mut positions = FxHashMap::default();
        for (index, node) in graph.nodes.iter().enumerate() {
            for &result in
                node.writes.iter().filter(|place| results.contains(place) && graph.drivers[place] == index)
            {
                let position = *positions.entry(graph.sections[index]).or_insert_with(|| {
                    let title = starts[graph.sections[index]].title.clone();
                    wiring.sections.push(Section {
                        title,
                        line: analysis.tab_line(node.line),
                        flows: Vec::new(),
                    });
                    wiring.sections.len() - 1
                });
                let flows = &mut wiring.sections[position].flows;
                let flow = graph.flow_to(result, &results);
                match flows
                    .last_mut()
                    .filter(|last| last.has_inputs_of(&flow) && last.results.len() < MOST_INPUTS)
                {
                    Some(last) => last.join(flow),
                    None => flows.push(flow),
                }
            }
        }
        wiring
    }
}

/// The line that drives a place, or else the first that reads it.
pub fn line_of(analysis: &Analysis, place: Place) -> Option<TabLine> {
    let nodes = nodes_of(analysis.compilation.image.as_ref()?);
    let has_it = |places: &[Place]| places.iter().any(|each| each.overlaps(place));
    let node = nodes
        .iter()
        .find(|node| has_it(&node.writes))
        .or_else(|| nodes.iter().find(|node| has_it(&node.reads)))?;
    Some(analysis.tab_line(node.line))
}
