//! The scenario's tree and its printer.

use morsetto_scenario::syntax::Statement;
use morsetto_scenario::with_name_renamed;

/// Each kind of line in its usual form. `@` stands where a name of the program can.
const LINES: &str = "test a name
target mcp-plus
start 2026-03-02 08:00:00
always !(@ & O1.2)
always 300ms between @ and O1.2
always @ ends within 2m
assume !(@ & I1.2)
device none
given @ = 1, R5 = @
given on hall @ = 1
set @ = 1, R5 = @
press @
press @ for 2s
wait 1h30m
fail @
double @
restore @
fail bus
restore bus
field @ = 1
line silent
line busy
line answering
restart
restart with @ = 1, I1.2 = 0
force @ = 0
release @
clock 2028-02-29 23:59:30
expect @ = 1, R5 = 10..@
expect sent @ = 10, @
expect sent @ = nothing
expect error line 3
expect warning line 4
expect log \"Key\"
expect display @
on hall
program
program hall.equ
controller hall
controller hall hall.equ";

#[test]
fn every_line_prints_as_it_was_read() {
    for line in LINES.replace('@', "Key").lines() {
        assert_eq!(Statement::read(line).unwrap().to_string(), line);
    }
}

#[test]
fn a_rename_reaches_every_step_and_no_keyword() {
    for name in ["Key", "for", "sent", "display", "nothing", "line", "busy", "hall"] {
        let renamed = with_name_renamed(&LINES.replace('@', name), ("hall", true), name, "Door");
        assert_eq!(renamed, LINES.replace('@', "Door"), "{name}");
    }
}
