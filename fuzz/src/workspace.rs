//! What the page makes of a program's text: its diagram, its cards, its wiring, and a recipe added to it.

use morsetto_app::state::board::Board;
use morsetto_app::state::board::functions::{Functions, Search};
use morsetto_app::state::board::wiring::Wiring;
use morsetto_app::state::diagram::{Labels, Rung, entries};
use morsetto_app::state::workspace::{Analysis, wired_devices};
use morsetto_compiler::assist::addable_models;
use morsetto_locale::Language;
use morsetto_project::Project;
use morsetto_recipes::RECIPES;

/// Draws the diagram and the plant.
pub fn show(project: &Project, analysis: &Analysis) {
    let Some(image) = &analysis.compilation.image else { return };
    let labels = Labels::of(image);
    for entry in entries(analysis) {
        _ = Rung::of(entry.equation, &labels).places();
    }
    let board = Board::of(image);
    let devices = wired_devices(&project.dashboard.devices, analysis);
    _ = Functions::new(&board.cards, &devices).cards(&Wiring::of(analysis), &Search::new(""));
}

/// The text's length chooses the recipe and the module. Its last line is also what is typed into the forms.
pub fn edit(bytes: &[u8]) {
    let Ok(project) = Project::from_bytes("plant.equ", bytes) else { return };
    let analysis = Analysis::of(String::new(), &project, Language::Dutch);
    show(&project, &analysis);
    let text = String::from_utf8_lossy(bytes);
    let typed = text.lines().last().unwrap_or_default().trim_start_matches('/');

    for (address, name) in analysis.wiring(&[]).iter().filter_map(|module| module.points.first()).take(2) {
        _ = analysis.name_point(address, typed);
        _ = analysis.remove_name(name);
    }
    if let Some(model) = addable_models(analysis.compilation.target).nth(bytes.len() % 40) {
        _ = analysis.add_module(model, bytes.len() as u8);
    }

    let recipe = &RECIPES[bytes.len() % RECIPES.len()];
    let mut form = recipe.form(&project, Language::Dutch);
    match form.values.get_mut(bytes.len() % 16) {
        Some(value) => *value = typed.to_owned(),
        None => form.name = typed.to_owned(),
    }
    _ = recipe.added_to(&project, &form, Language::Dutch);
}
