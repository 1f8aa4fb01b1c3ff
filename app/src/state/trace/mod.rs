//! The timing diagram: its rows, the stretch of time in view, and the cursors that measure.

mod gesture;
mod window;

use morsetto_compiler::read_address;
use morsetto_project::names::file_name;
use morsetto_scenario::{duration, reports};
use morsetto_vm::DateTime;

use self::gesture::{Fingers, NEAR};
pub use self::window::{ROW_HEIGHT, WIDTH, Window};
use crate::platform::files::download;
use crate::platform::language::t;
use crate::state::board::Tile;
use crate::state::plant::Plant;
use crate::state::reactive::*;
use crate::state::simulation::{RunState, Simulation};
use crate::state::workspace::Workspace;
use crate::state::{dates, spreadsheet};

const ROWS_BY_DEFAULT: usize = 6;
const SHORTEST_WHOLE_MS: f64 = 1000.0;

/// One line of the diagram.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Row {
    Point(Tile),
    /// By its name.
    Device(String),
}

impl Row {
    /// What the project keeps it by.
    pub fn key(&self) -> &str {
        match self {
            Self::Point(tile) => &tile.address,
            Self::Device(name) => name,
        }
    }

    pub fn short_name(&self) -> &str {
        match self {
            Self::Point(tile) => tile.short_name(),
            Self::Device(name) => name,
        }
    }

    pub fn full_name(&self) -> String {
        match self {
            Self::Point(tile) => tile.full_name(),
            Self::Device(name) => name.clone(),
        }
    }
}

/// It lives as long as the diagram is on screen. Times are simulated milliseconds, and a `fraction` is of the width.
#[derive(Clone, Copy)]
pub struct Trace {
    workspace: Workspace,
    simulation: Simulation,
    moments: Memo<(u32, RunState, u64)>,
    rows: Memo<Vec<Row>>,
    /// The first and the last moment that the simulation remembers.
    span: Memo<(u64, u64)>,
    /// None shows all of that.
    chosen: RwSignal<Option<Window>>,
    /// The last two that were placed.
    cursors: RwSignal<Vec<u64>>,
    fingers: StoredValue<Fingers>,
}

/// What the user has chosen, or else the first devices and points, outputs before inputs.
fn rows(workspace: Workspace, simulation: Simulation) -> Vec<Row> {
    let target = simulation.target();
    let traced = workspace.with_dashboard(|dashboard| dashboard.traced.clone());
    let devices: Vec<_> = workspace.sound_devices().into_iter().map(|device| device.name).collect();
    simulation.with_board(|board| {
        if !traced.is_empty() {
            let point = |address: &str| {
                Some(Row::Point(board.plain_tile(target, read_address(address, target).ok()?.place, false)))
            };
            let row = |key: String| if devices.contains(&key) { Some(Row::Device(key)) } else { point(&key) };
            return traced.into_iter().filter_map(row).collect();
        }
        let used = || board.cards.iter().flat_map(|card| &card.tiles).filter(|tile| !tile.is_spare);
        let outputs_first = used().filter(|tile| !tile.is_input).chain(used().filter(|tile| tile.is_input));
        let first_devices = devices.into_iter().take(ROWS_BY_DEFAULT / 2).map(Row::Device);
        first_devices.chain(outputs_first.cloned().map(Row::Point)).take(ROWS_BY_DEFAULT).collect()
    })
}

impl Trace {
    pub fn new(workspace: Workspace, simulation: Simulation) -> Self {
        let moments = simulation.moments();
        let span = move || simulation.inspect(|player| player.session().span()).unwrap_or_default();
        Self {
            workspace,
            simulation,
            moments,
            rows: Memo::new(move |_| rows(workspace, simulation)),
            span: Memo::new(move |_| moments.with(|_| span())),
            chosen: RwSignal::default(),
            cursors: RwSignal::default(),
            fingers: StoredValue::default(),
        }
    }

    pub fn rows(self) -> Vec<Row> {
        self.rows.get()
    }

    pub fn remove_row(self, key: &str) {
        let others = self.rows().into_iter().map(|row| row.key().to_owned()).filter(|each| each != key);
        self.workspace.arrange(|dashboard| dashboard.traced = others.collect());
    }

    pub fn window(self) -> Window {
        let (first, last) = self.span.get();
        let whole = Window { from: first as f64, length: ((last - first) as f64).max(SHORTEST_WHOLE_MS) };
        self.chosen.get().unwrap_or(whole)
    }

    /// The moment that the plant shows.
    pub fn now(self) -> u64 {
        self.moments.with(|_| untrack(|| self.simulation.status().elapsed_ms))
    }

    fn samples(self, row: &Row, from: u64) -> Vec<(u64, u16)> {
        let samples = self.simulation.inspect(|player| match row {
            Row::Point(tile) => player.session().samples(player.current(), tile.place, from),
            Row::Device(name) => player.session().device_samples(player.current(), name, from),
        });
        samples.unwrap_or_default()
    }

    /// A row's line in the window, as an SVG path.
    pub fn path(self, row: &Row) -> String {
        let window = self.window();
        let (_, last) = self.span.get();
        let samples = self.moments.with(|_| self.samples(row, window.from as u64));
        if samples.is_empty() { String::new() } else { window.path(&samples, last) }
    }

    fn clock_at(self, moment: u64) -> Option<DateTime> {
        self.simulation.inspect(|player| player.session().clock_at(player.current(), moment))
    }

    pub fn time_at(self, fraction: f64) -> Option<String> {
        self.clock_at(self.window().moment(fraction)).map(dates::date_and_time)
    }

    pub fn cursors(self) -> Vec<u64> {
        self.cursors.get()
    }

    /// The time between the cursors, once there are two.
    pub fn measured(self) -> Option<String> {
        let [one, other] = self.cursors()[..] else { return None };
        Some(duration::format(one.abs_diff(other)))
    }

    /// A factor below 1 zooms in. The moment at `fraction` stays where it is.
    pub fn zoom(self, factor: f64, fraction: f64) {
        self.chosen.set(Some(self.window().zoomed(factor, fraction)));
    }

    pub fn show_all(self) {
        self.chosen.set(None);
    }

    pub fn rewind_to(self, fraction: f64) {
        self.simulation.look_at(self.window().moment(fraction));
    }

    pub fn finger_lands(self, id: i32, fraction: f64) {
        self.fingers.write_value().land(id, fraction);
    }

    pub fn finger_moves(self, id: i32, fraction: f64) {
        if let Some(window) = self.fingers.write_value().move_to(id, fraction, self.window()) {
            self.chosen.set(Some(window));
        }
    }

    pub fn finger_lifts(self, id: i32) {
        if let Some(fraction) = self.fingers.write_value().lift(id) {
            self.place_cursor(fraction);
        }
    }

    /// The browser has taken the finger over, to scroll.
    pub fn finger_is_lost(self, id: i32) {
        self.fingers.write_value().lift(id);
    }

    /// On the nearest change, if there is one close by.
    fn place_cursor(self, fraction: f64) {
        let window = self.window();
        let tapped = window.moment(fraction);
        // The first sample is the value at the window's edge, and no change.
        let changes = |row: Row| self.samples(&row, window.from as u64).into_iter().skip(1);
        let moments = self.rows().into_iter().flat_map(changes).map(|(at, _)| at);
        let nearest = moments.min_by_key(|at| at.abs_diff(tapped));
        let nearest = nearest.filter(|at| (at.abs_diff(tapped) as f64) < NEAR * window.length);
        let mut cursors = self.cursors.write();
        if cursors.len() == 2 {
            cursors.remove(0);
        }
        cursors.push(nearest.unwrap_or(tapped));
    }

    /// One line for each change, in the order of time.
    pub fn download_csv(self) {
        let (first, _) = self.span.get();
        let rows = self.rows();
        let mut changes = Vec::new();
        for row in &rows {
            changes.extend(self.samples(row, first).into_iter().map(|(at, value)| (at, row, value)));
        }
        changes.sort_by_key(|&(at, ..)| at);
        let line = |(at, row, value): (u64, &Row, u16)| {
            let clock = self.clock_at(at).unwrap_or_default();
            let time = format!("{} {}", dates::date(clock), dates::time_of_day(clock));
            let (address, name) = match row {
                Row::Point(tile) => (tile.address.clone(), tile.label.clone()),
                Row::Device(name) => (String::new(), name.clone()),
            };
            vec![time, at.to_string(), address, name, value.to_string()]
        };
        let heads = ["Date and time", "ms", "Address", "Name", "Value"].map(|head| t(head).to_owned());
        spreadsheet::download_rows(
            t("Trace"),
            [heads.to_vec()].into_iter().chain(changes.into_iter().map(line)),
        );
    }

    pub fn download_vcd(self) {
        let vcd = self.simulation.inspect(|player| {
            let signal = |row: Row| match row {
                Row::Point(tile) => Some(reports::Signal {
                    controller: player.current(),
                    place: tile.place,
                    name: tile.full_name(),
                }),
                Row::Device(_) => None,
            };
            reports::vcd(player.session(), &self.rows().into_iter().filter_map(signal).collect::<Vec<_>>())
        });
        if let Some(vcd) = vcd {
            download(&file_name(t("Trace"), "vcd"), vcd.as_bytes());
        }
    }
}
