//! The forms that a manual forbids or never shows, each with what to write instead.

use Standing::*;

/// What a dialect's manuals say of a form.
#[derive(Clone, Copy)]
pub enum Standing {
    Shown,
    Unshown,
    Forbidden,
}

pub struct Form {
    pub modern: Standing,
    pub classic: Standing,
    /// It ends the sentence "The manual forbids…".
    pub name: &'static str,
    pub instead: &'static str,
}

macro_rules! forms {
    ($($constant:ident: modern $modern:ident, classic $classic:ident, $name:literal, $instead:literal;)*) => {
        $(pub static $constant: Form = Form { modern: $modern, classic: $classic, name: $name, instead: $instead };)*
    };
}

forms! {
    // Names and macros
    NAME_FOR_LOGIC: modern Unshown, classic Unshown,
        "a name for anything but one address",
        "give it a virtual point of its own and name that, or write it out";
    NAME_FOR_NAME: modern Unshown, classic Unshown,
        "a name for another name",
        "give it the address itself";
    NAME_FOR_MODULE: modern Unshown, classic Shown,
        "a name for a module without a point",
        "write it out where it is used";
    NAME_FOR_NUMBER: modern Shown, classic Unshown,
        "a name for a number",
        "write it out where it is used";
    MARKED_NAME: modern Unshown, classic Shown,
        "`%` signs around a name",
        "rename it";
    SPACED_NAME: modern Forbidden, classic Forbidden,
        "a space in a name",
        "rename it";
    FOREIGN_LETTER: modern Unshown, classic Unshown,
        "a letter with an accent outside a comment",
        "use the letters A to Z only";
    EARLY_USE: modern Unshown, classic Unshown,
        "a name or a macro that is used above its definition",
        "move the definition up";
    NESTED_MACRO: modern Unshown, classic Unshown,
        "a macro that calls another",
        "write the inner macro's equations out, or call both from the program";
    BARE_MACRO: modern Unshown, classic Unshown,
        "a macro without brackets",
        "give it a parameter, or write its equations out";
    KEYWORD_PARAMETER: modern Forbidden, classic Forbidden,
        "a keyword as a macro's parameter",
        "rename it";
    EXPRESSION_ARGUMENT: modern Unshown, classic Unshown,
        "several terms in one argument",
        "work it out in a spare point or register first";

    // Spelling
    SPELLING: modern Unshown, classic Unshown,
        "this spelling",
        "the quick fix gives the manual's own";
    OTHER_BASE: modern Shown, classic Unshown,
        "a hexadecimal or binary number",
        "write it in decimal";
    DOUBLE_NOT: modern Unshown, classic Unshown,
        "two `!` in a row",
        "they cancel each other, so leave them out";
    LAST_COMMA: modern Unshown, classic Unshown,
        "a comma at the end of this list",
        "remove it";

    // Equations
    OUTPUT_READ: modern Unshown, classic Forbidden,
        "reading an output in an equation",
        "drive a spare virtual point or register, copy that to the output, and read it here";
    COUNTER_READ: modern Unshown, classic Shown,
        "reading a counter outside its own equation",
        "let `,R` copy the count to a register, and read that";
    SECOND_COMPARISON: modern Shown, classic Unshown,
        "two equations for one counter",
        "give the second threshold a counter of its own, with the same inputs";
    RAW_MEMORY: modern Unshown, classic Unshown,
        "raw memory in an equation, except `@WORD` in `CLOCK` and `DATE`",
        "write its own address, or let a script copy it to a register";
    INPUT_AS_SETTING: modern Unshown, classic Unshown,
        "an analog input as a threshold, time or step",
        "work it out in a spare point or register first";
    STORED_PRESET: modern Unshown, classic Unshown,
        "a calculation's preset that is no fixed number",
        "preset a counter with `,R` instead, and copy its register";
    EARLY_PRESET: modern Unshown, classic Unshown,
        "a preset before a calculation",
        "put the calculation first: `R0 = R1 + 5 & P(0)I1.1`";
    ZERO_TERM: modern Shown, classic Forbidden,
        "a term of 0",
        "remove it";
    MIXED_TERMS: modern Unshown, classic Unshown,
        "points, comparisons and clocks in one equation",
        "give each comparison and clock a virtual point of its own";
    MIXED_CLOCK: modern Unshown, classic Forbidden,
        "a clock together with other terms",
        "give each comparison and clock a virtual point of its own";
    NESTED_TERMS: modern Unshown, classic Unshown,
        "brackets, `!` or `^` with comparisons or clocks",
        "give each comparison and clock a virtual point of its own";
    SECOND_CLOCK: modern Shown, classic Unshown,
        "two `CLOCK`s in one equation",
        "write `CLOCK(8:00, 12:00 | 14:00, 18:00)`, or give each a virtual point";
    HALF_STORED_RANGE: modern Unshown, classic Unshown,
        "a range with one fixed end and one stored",
        "store both ends";
    LOOSE_XOR: modern Unshown, classic Unshown,
        "which comes first when `^` meets another operator",
        "add brackets";
    LATCH_XOR: modern Unshown, classic Unshown,
        "`^` in a set/reset equation",
        "work it out in a spare point or register first";
    SECOND_COUNTER_INPUT: modern Shown, classic Forbidden,
        "a second `U`, `D` or `Z` input of a counter",
        "join the points in a virtual point";
    SECOND_CONTROL: modern Unshown, classic Unshown,
        "a second `H` or `Z` input here",
        "join the points in a virtual point";
    LATE_TRIGGER: modern Unshown, classic Unshown,
        "`H` or `Z` before a timer's trigger",
        "put the trigger first";
    CLEAR_WITHOUT_AND: modern Forbidden, classic Shown,
        "a counter module's `Z` without `&`",
        "write `AI3 >= 100 & ZI1.1`";
    CLEAR_WITH_AND: modern Shown, classic Unshown,
        "`&` before a counter module's `Z`",
        "remove it";
    COUNT_HYSTERESIS: modern Shown, classic Forbidden,
        "a hysteresis for a counter module",
        "remove it: a count only goes up until it is cleared";
    COMBINED_COUNT: modern Shown, classic Unshown,
        "a counter module together with other terms",
        "give each comparison and clock a virtual point of its own";
    SEND_CHANNEL: modern Unshown, classic Unshown,
        "a channel after `SEND`",
        "send to a register with `SENDR`, and copy that to the channel";

    // Scripts
    NO_THEN: modern Forbidden, classic Forbidden,
        "an `IF` without `THEN`",
        "add `THEN`";
    NO_SEMICOLON: modern Forbidden, classic Forbidden,
        "two statements on one line without `;`",
        "begin the next statement on a new line, or after a `;`";
    CROWDED_LABEL: modern Forbidden, classic Forbidden,
        "a label on a line with other statements",
        "give it a line of its own";
    SEVERAL_VARIABLES: modern Unshown, classic Unshown,
        "several names after `VAR`",
        "declare each on its own";
    SECOND_GLOBAL: modern Unshown, classic Unshown,
        "a second `GLOBAL VAR` for one variable",
        "write `EXTERN VAR` here";
    LATE_SCRIPT_TRIGGER: modern Unshown, classic Unshown,
        "a `TRIGGER` below other statements",
        "move it to the top of the script";
    LATE_VARIABLE: modern Unshown, classic Unshown,
        "a variable that is declared below its use",
        "move the definition up";
    NO_EXIT: modern Unshown, classic Unshown,
        "a script that runs on into a `SUB`",
        "end the script's own statements with `EXIT`, and put its subroutines after that";
    SHORT_ASSIGNMENT: modern Unshown, classic Unshown,
        "`+=` and its like with anything but a number",
        "write `R0 = R0 + R1`";
    NEGATIVE_NUMBER: modern Unshown, classic Unshown,
        "a negative number in a script",
        "add 65536 to it";
    POINT_AS_ARGUMENT: modern Forbidden, classic Forbidden,
        "passing a point to a parameter without `BIT`",
        "declare the parameter as `BIT(Name)`";
    POINT_AS_NUMBER: modern Unshown, classic Unshown,
        "a point where a script needs a number",
        "let an `IF` set the number";
    NUMBER_AS_POINT: modern Unshown, classic Unshown,
        "a number where a script needs a point",
        "let an `IF` set the point";
    NESTED_CALL: modern Unshown, classic Unshown,
        "a function inside an operation, a condition or a call",
        "do one operation in each line, and keep the result in a variable";
    COMPUTED_MASK: modern Unshown, classic Unshown,
        "`BMASK` of anything but a number",
        "begin with 1, and double it in a loop";
    WORD_OF_VARIABLE: modern Forbidden, classic Forbidden,
        "`WORD` of anything but an input, output, virtual point, register or counter",
        "keep the value in a register";
    OTHER_POINTER: modern Unshown, classic Unshown,
        "a pointer that is no variable",
        "copy it to a variable, or write `@WORD` for a fixed word";
    OTHER_BIT: modern Unshown, classic Unshown,
        "one bit of anything but a register or a variable",
        "copy the word to a variable, or mask it with `&` and `|`";
    RECURSION: modern Unshown, classic Unshown,
        "a subroutine that leads back to itself",
        "write a loop with `GOTO`";
}
