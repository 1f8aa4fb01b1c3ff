//! The compiler's own limits. Each is far above any real program.

use morsetto_locale::{ToMessage, message};
use morsetto_model::Span;

use crate::Code;
use crate::diagnostics::Problem;

/// The largest program file.
pub const SOURCE_BYTES: usize = 4 << 20;
/// Brackets within brackets, calls within calls, and `IF` within `IF`.
pub const NESTING: usize = 100;
/// Macros that call macros.
pub const MACRO_DEPTH: usize = 32;
/// What one name or macro argument may stand for, in tokens.
pub const NAME_TOKENS: usize = 1_000;
/// All that names and macros add to a program, in tokens.
pub const EXPANDED_TOKENS: usize = 2_000_000;
/// How many errors are reported, and how many warnings and notes.
pub const DIAGNOSTICS: usize = 2_000;

/// The highest number of a script, which the controllers set.
pub(crate) const SCRIPTS: u8 = 127;

/// `what` is the start of a sentence, up to "than the limit".
pub(crate) fn exceeded(span: Span, what: impl ToMessage, limit: usize, unit: &'static str) -> Problem {
    let message = message!("{} than the limit of {} {}", what, limit, unit);
    Problem::new(Code::TooLarge, span, message, "no controller holds that much; split or simplify it")
}
