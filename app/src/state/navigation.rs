//! Which parts of the page are in view.

use super::reactive::*;

/// What a narrow screen shows. A wide one shows all three.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pane {
    #[default]
    Program,
    Plant,
    Reports,
}

/// A tab of the reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Report {
    #[default]
    Problems,
    Cursor,
    Outline,
    Keywords,
    Log,
    TestResults,
}

/// How the plant's points are arranged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Arrangement {
    #[default]
    ByFunction,
    ByModule,
    /// Only those of the line that the editor's cursor is in.
    CursorLine,
}

/// A tab of the simulator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum SimulatorTab {
    #[default]
    Points,
    Groups,
    Memory,
    Scheduler,
    Events,
}

/// A tab of a connected controller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ControllerTab {
    #[default]
    Points,
    Settings,
    Events,
    Groups,
    Memory,
    Scheduler,
    Frames,
}

/// Where Help is to open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum HelpRequest {
    AsItWas,
    /// By its id.
    Topic(String),
    /// At the entry for a word of the language, if it is one.
    Keyword(String),
}

#[derive(Clone, Copy, Default)]
pub struct Navigation {
    help: RwSignal<Option<HelpRequest>>,
    pane: RwSignal<Pane>,
    report: RwSignal<Report>,
    controller_tab: RwSignal<ControllerTab>,
    simulator_tab: RwSignal<SimulatorTab>,
    /// None until the user chooses.
    arrangement: RwSignal<Option<Arrangement>>,
    is_live: RwSignal<bool>,
    shows_trace: RwSignal<bool>,
    shows_upload: RwSignal<bool>,
    shows_table: RwSignal<bool>,
    exported_file: RwSignal<Option<String>>,
}

impl Navigation {
    /// None while Help is closed.
    pub fn help(self) -> Option<HelpRequest> {
        self.help.get()
    }

    pub fn show_help(self, request: Option<HelpRequest>) {
        self.help.set(request);
    }

    pub fn pane(self) -> Pane {
        self.pane.get()
    }

    pub fn show_pane(self, pane: Pane) {
        self.pane.set(pane);
    }

    pub fn report(self) -> Report {
        self.report.get()
    }

    /// Changes the tab, without bringing the reports into view.
    pub fn choose_report(self, report: Report) {
        self.report.set(report);
    }

    pub fn show_report(self, report: Report) {
        self.choose_report(report);
        self.show_pane(Pane::Reports);
    }

    pub fn controller_tab(self) -> ControllerTab {
        self.controller_tab.get()
    }

    pub fn choose_controller_tab(self, tab: ControllerTab) {
        self.controller_tab.set(tab);
    }

    pub fn simulator_tab(self) -> SimulatorTab {
        self.simulator_tab.get()
    }

    pub fn choose_simulator_tab(self, tab: SimulatorTab) {
        self.simulator_tab.set(tab);
    }

    /// A controller opens on its modules, since it may run another program than the open one.
    pub fn arrangement(self) -> Arrangement {
        let usual = if self.is_live() { Arrangement::ByModule } else { Arrangement::ByFunction };
        self.arrangement.get().unwrap_or(usual)
    }

    pub fn arrange_plant(self, arrangement: Arrangement) {
        self.arrangement.set(Some(arrangement));
    }

    /// Brings the points of the cursor's line into view.
    pub fn show_points_of_line(self) {
        self.arrange_plant(Arrangement::CursorLine);
        set_if_changed(self.simulator_tab, SimulatorTab::Points);
        set_if_changed(self.controller_tab, ControllerTab::Points);
        self.show_pane(Pane::Plant);
    }

    /// Whether the plant's pane holds the connected controller, and not the simulator.
    pub fn is_live(self) -> bool {
        self.is_live.get()
    }

    pub fn show_simulator(self) {
        self.leave_controller();
        self.show_pane(Pane::Plant);
    }

    pub fn show_controller(self) {
        set_if_changed(self.is_live, true);
        self.show_pane(Pane::Plant);
    }

    /// Gives the plant's pane back to the simulator, without bringing it into view.
    pub fn leave_controller(self) {
        set_if_changed(self.is_live, false);
    }

    pub fn shows_trace(self) -> bool {
        self.shows_trace.get()
    }

    pub fn show_trace(self, is_shown: bool) {
        self.shows_trace.set(is_shown);
    }

    /// Whether the dialog for an upload or a takeover is open.
    pub fn shows_upload(self) -> bool {
        self.shows_upload.get()
    }

    pub fn show_upload(self, is_shown: bool) {
        set_if_changed(self.shows_upload, is_shown);
    }

    /// Whether the dialog about the loader's table is open.
    pub fn shows_table(self) -> bool {
        self.shows_table.get()
    }

    pub fn show_table(self, is_shown: bool) {
        self.shows_table.set(is_shown);
    }

    /// The file that the dialog after an export tells of, while that is open.
    pub fn exported_file(self) -> Option<String> {
        self.exported_file.get()
    }

    pub fn show_export(self, file_name: Option<String>) {
        self.exported_file.set(file_name);
    }
}
