//! Random projects for the tests.

use crate::{Project, Sheet};

/// A project made of pieces that could trouble a format.
pub fn random_project(random: &mut fastrand::Rng) -> Project {
    let pieces = [
        "\n",
        "\n",
        " ",
        "O1.1 = I1.1",
        "//== Macros ==",
        "//=== Tests ==",
        "//| ",
        "// target: mcp",
        "più 😀",
        "\\",
        "\"",
    ];
    let mut text = || {
        // A product, so that many texts are empty.
        let count = random.usize(..3) * random.usize(..5);
        (0..count).map(|_| pieces[random.usize(..pieces.len())]).collect::<String>()
    };
    let mut project = Project::named(&text());
    project.texts = Sheet::ALL.map(|_| text());
    project
}
