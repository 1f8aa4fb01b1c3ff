//! A project's controllers, and their names.

use std::ops::{Deref, DerefMut};

use morsetto_scenario::{
    MAX_CONTROLLERS, Member, Outcome, Tester, device_with_name_renamed, with_controller_renamed,
    with_name_renamed,
};

use crate::{Controller, Sheet};

/// One or more controllers under a name. It dereferences to the current one, which is being worked on.
#[derive(Clone, Debug, PartialEq)]
pub struct Project {
    /// What the user calls the project.
    pub name: String,
    /// Never empty.
    pub(crate) controllers: Vec<Controller>,
    pub(crate) current: usize,
}

impl Default for Project {
    fn default() -> Self {
        Self::named("")
    }
}

impl Deref for Project {
    type Target = Controller;

    fn deref(&self) -> &Controller {
        &self.controllers[self.current]
    }
}

impl DerefMut for Project {
    fn deref_mut(&mut self) -> &mut Controller {
        &mut self.controllers[self.current]
    }
}

impl Project {
    /// A project with one empty controller.
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), controllers: vec![Controller::default()], current: 0 }
    }

    /// All the controllers: at least one.
    pub fn controllers(&self) -> &[Controller] {
        &self.controllers
    }

    /// The index of the current controller.
    pub fn current(&self) -> usize {
        self.current
    }

    /// Makes a controller the current one. An index past the end means the last.
    pub fn choose(&mut self, controller: usize) {
        self.current = controller.min(self.controllers.len() - 1);
    }

    /// Each controller's label, or else its number from 1.
    pub fn labels(&self) -> Vec<String> {
        (0..self.controllers.len()).map(|index| self.label_of(index)).collect()
    }

    fn label_of(&self, index: usize) -> String {
        let label = &self.controllers[index].label;
        if label.is_empty() { (index + 1).to_string() } else { label.clone() }
    }

    /// The Tests tab of any controller, to change it.
    pub fn tests_mut(&mut self, controller: usize) -> Option<&mut String> {
        self.controllers.get_mut(controller).map(|controller| controller.text_mut(Sheet::Tests))
    }

    /// Labels the current controller, in the tests too.
    ///
    /// Tests need one word that no other controller has, so the label may differ from what is wanted.
    pub fn relabel(&mut self, wanted: &str) {
        let mut others = self.labels();
        let old = others.remove(self.current);
        let is_taken =
            |label: String| others.iter().any(|other| other.to_lowercase() == label.to_lowercase());
        let words: Vec<_> = wanted.split_whitespace().collect();
        self.label = words.join("_").replace(['/', '"', '='], "");
        while is_taken(self.label_of(self.current)) {
            self.label += "_";
        }
        let new = self.label_of(self.current);
        for controller in &mut self.controllers {
            let tests = controller.text_mut(Sheet::Tests);
            *tests = with_controller_renamed(tests, &old, &new);
        }
    }

    /// Follows a rename in the current controller's program through its devices and all the tests.
    pub fn rename_in_tests(&mut self, old: &str, new: &str) {
        for device in &mut self.dashboard.devices {
            *device = device_with_name_renamed(device, old, new);
        }
        let label = self.label_of(self.current);
        for (index, controller) in self.controllers.iter_mut().enumerate() {
            let tests = controller.text_mut(Sheet::Tests);
            *tests = with_name_renamed(tests, (&label, index == self.current), old, new);
        }
    }

    /// Adds an empty controller and makes it the current one, unless a network could hold no more.
    pub fn add_controller(&mut self) {
        if self.controllers.len() == MAX_CONTROLLERS {
            return;
        }
        let labels = self.labels();
        let own_number = labels.len() + 1;
        let free_number =
            (own_number..).find(|number| !labels.contains(&number.to_string())).unwrap_or(own_number);
        let label = if free_number == own_number { String::new() } else { free_number.to_string() };
        self.current = self.controllers.len();
        self.controllers.push(Controller { label, ..Controller::default() });
    }

    /// Removes the current controller, unless it is the only one. The others keep the labels that tests know them by.
    pub fn remove_controller(&mut self) {
        if self.controllers.len() == 1 {
            return;
        }
        for later in self.current + 1..self.controllers.len() {
            self.controllers[later].label = self.label_of(later);
        }
        self.controllers.remove(self.current);
        self.current = 0;
    }

    /// Runs the Tests tab of one controller, with all the project's controllers and devices.
    pub fn run_tests(&self, controller: usize, tester: Tester) -> impl Iterator<Item = Outcome> {
        let devices = self.controllers.iter().map(|each| each.dashboard.devices.clone()).collect();
        tester.run_with_devices(
            self.controllers[controller].text(Sheet::Tests),
            self.members(),
            devices,
            controller,
        )
    }

    /// The controllers as tests run them, each with its scheduler's times.
    pub fn members(&self) -> Vec<Member> {
        let mut members = Vec::new();
        for (name, controller) in self.labels().into_iter().zip(&self.controllers) {
            let (program, _) = controller.program();
            let target = morsetto_compiler::compile(&program, controller.target).target;
            members.push(Member {
                name,
                program,
                target: Some(target),
                memory: controller.dashboard.memory(target),
            });
        }
        members
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn removing_and_adding_controllers_never_gives_a_label_to_another() {
        let mut project = Project::default();
        project.add_controller();
        project.add_controller();
        project.choose(1);
        project.remove_controller();
        assert_eq!(project.labels(), ["1", "3"]);
        project.add_controller();
        assert_eq!(project.labels(), ["1", "3", "4"]);
    }

    #[test]
    fn a_controller_s_new_name_is_its_own_and_reaches_the_tests() {
        let mut project = Project::default();
        *project.text_mut(Sheet::Tests) =
            "test on 2\n given ON 2 I1.1 = 2\n on 2 // 2\n on 22\nset On = 2".to_owned();
        project.add_controller();
        project.relabel("Boiler room");
        assert_eq!(
            project.controllers[0].text(Sheet::Tests),
            "test on 2\n given ON Boiler_room I1.1 = 2\n on Boiler_room // 2\n on 22\nset On = 2"
        );
        project.relabel("1");
        assert_eq!(project.labels(), ["1", "1_"]);
    }
}
