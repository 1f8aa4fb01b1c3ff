//! `morsetto prove` and `morsetto compare`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use morsetto_compiler::limits::SOURCE_BYTES;
use morsetto_locale::Language;
use morsetto_model::Target;
use morsetto_project::Sheet;
use morsetto_project::file::is_project_file;
use morsetto_prove::{Comparison, Limit, Story, Subject, Verdict};
use morsetto_scenario::{Failure, Rules, Tester, rule_lines};

use crate::sources::{find_controller, project_in};
use crate::testing::{Tests, label_of, numbered_name, read_tests, scenario_files, write};
use crate::{Source, Stop, Wording, complain, files, print};

const LONGEST_TIMEOUT_SECONDS: f64 = 1_000_000.0;
/// Details line up with the text after the verdict.
const INDENT: &str = "          ";
const NO_PROJECT: &str = "--controller is for a .morsetto project, and none was given";

#[derive(Args)]
pub struct ProveOptions {
    /// Scenario files, .morsetto projects, or folders to search for .scn files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Prove only this controller's rules of a project [default: those of all]
    #[arg(long, value_name = "NAME")]
    controller: Option<String>,
    #[command(flatten)]
    search: SearchOptions,
}

#[derive(Args)]
pub struct CompareOptions {
    /// The program before the change: an .EQU or .EXT file, or a .morsetto project
    old: PathBuf,
    /// The program after it
    new: PathBuf,
    /// Which controller of a project that has several
    #[arg(long, value_name = "NAME")]
    controller: Option<String>,
    /// mcp4, dfcp4, mcp or mcp-plus [default: what each file names, or else a guess]
    #[arg(long, value_name = "T")]
    target: Option<Target>,
    #[command(flatten)]
    search: SearchOptions,
}

#[derive(Args)]
struct SearchOptions {
    /// Also write each story into this folder, as a scenario that `morsetto test` fails
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How long each rule or output may take before it is undecided
    #[arg(long, value_name = "SECONDS", default_value = "60")]
    #[arg(value_parser = timeout_of, allow_negative_numbers = true)]
    timeout: Duration,
    #[command(flatten)]
    wording: Wording,
}

fn timeout_of(text: &str) -> Result<Duration, String> {
    match text.parse() {
        Ok(seconds @ 0.0..=LONGEST_TIMEOUT_SECONDS) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err(format!("give a number of seconds from 0 to {LONGEST_TIMEOUT_SECONDS}")),
    }
}

impl SearchOptions {
    /// A time limit that starts now.
    fn limit(&self) -> impl Limit {
        let deadline = Instant::now() + self.timeout;
        move || Instant::now() >= deadline
    }
}

/// Prints verdicts and counts them.
struct Report<'a> {
    options: &'a SearchOptions,
    proved_word: &'static str,
    broken_word: &'static str,
    proved: usize,
    broken: usize,
    undecided: usize,
}

fn print_verdict(word: &str, title: &str) -> Result<(), Stop> {
    print(format_args!("{word:width$}{title}\n", width = INDENT.len()))
}

fn print_detail(text: &str) -> Result<(), Stop> {
    text.lines().try_for_each(|line| print(format_args!("{INDENT}{line}\n")))
}

impl<'a> Report<'a> {
    fn new(options: &'a SearchOptions, proved_word: &'static str, broken_word: &'static str) -> Self {
        Self { options, proved_word, broken_word, proved: 0, broken: 0, undecided: 0 }
    }

    fn language(&self) -> Language {
        self.options.wording.language
    }

    fn add(&mut self, title: &str, verdict: &Verdict, subject: &Subject) -> Result<(), Stop> {
        match verdict {
            Verdict::Proved(basis) => {
                self.proved += 1;
                print_verdict(self.proved_word, title)?;
                if let Some(words) = basis.in_words(subject) {
                    print_detail(&words.in_language(self.language()))?;
                }
            }
            Verdict::Broken(story) => {
                self.broken += 1;
                print_verdict(self.broken_word, title)?;
                for (number, step) in (1..).zip(story.in_words(subject)) {
                    print_detail(&format!("{number}. {}", step.in_language(self.language())))?;
                }
            }
            Verdict::Undecided(doubt) => {
                self.add_undecided(title, &doubt.in_words().in_language(self.language()))?;
            }
        }
        Ok(())
    }

    fn add_undecided(&mut self, title: &str, reason: &str) -> Result<(), Stop> {
        self.undecided += 1;
        print_verdict("undecided", title)?;
        print_detail(reason)
    }

    /// Writes the test of the last story as a scenario, if `--out` asks for it.
    fn save_story(&self, name: &str, target: Target, program: &str, test: &str) -> Result<(), Stop> {
        let Some(folder) = &self.options.out else { return Ok(()) };
        let path = folder.join(numbered_name(self.broken, name, "scn"));
        write(&path, &format!("target {target}\nprogram\n{}\nendprogram\n\n{test}", program.trim_end()))?;
        print_detail(&format!("written to {}", path.display()))
    }

    fn count(&self) -> usize {
        self.proved + self.broken + self.undecided
    }

    /// Prints the last line. `if_empty` is the error for a report without any verdict.
    fn finish(self, if_empty: &str) -> Result<(), Stop> {
        if self.count() == 0 {
            complain(format_args!("error: {if_empty}"));
        }
        let Self { proved, proved_word, broken, broken_word, undecided, .. } = self;
        print(format_args!("{proved} {proved_word}, {broken} {broken_word}, {undecided} undecided\n"))?;
        if proved > 0 && proved == self.count() { Ok(()) } else { Err(Stop::Rejected) }
    }
}

/// Proves the rules of one scenario or Tests tab, which has this text and is called `path` in the report.
fn prove_rules(
    path: &str,
    text: &str,
    rules: Result<Rules, Failure>,
    report: &mut Report,
) -> Result<(), Stop> {
    let title = |line: u32, rule: &str| format!("{path}:{line}: always {rule}");
    let Rules { program, image, memory, foreign_words, assumptions, rules } = match rules {
        Ok(rules) => rules,
        Err(failure) => {
            let reason = format!("{path}:{}: {}", failure.line, failure.message);
            for (line, rule) in rule_lines(text) {
                report.add_undecided(&title(line, rule), &reason)?;
            }
            return Ok(());
        }
    };
    let target = image.target;
    let subject = Subject::new(image, memory, &foreign_words);
    for rule in rules {
        let title = title(rule.line, &rule.text);
        let claim = match rule.claim {
            Ok(claim) => claim,
            Err(why) => {
                report.add_undecided(&title, &why.in_language(report.language()))?;
                continue;
            }
        };
        let verdict = morsetto_prove::prove(&subject, &claim, &assumptions, &report.options.limit());
        report.add(&title, &verdict, &subject)?;
        if let Verdict::Broken(story) = &verdict {
            let test = story.as_test(&subject, &format!("always {}", rule.text), &rule.text);
            report.save_story(&rule.text, target, &program, &test)?;
        }
    }
    Ok(())
}

pub fn prove(options: &ProveOptions) -> Result<(), Stop> {
    let language = options.search.wording.language;
    // Every file is read first, so that one that cannot be read stops the command before any proof starts.
    let mut all_tests = Vec::new();
    for path in &options.paths {
        for file in scenario_files(path).map_err(Stop::Unusable)? {
            all_tests.push((read_tests(&file, options.controller.as_deref(), language)?, file));
        }
    }
    if options.controller.is_some() && all_tests.iter().all(|(tests, _)| matches!(tests, Tests::Scenario(_)))
    {
        return Err(Stop::Unusable(NO_PROJECT.to_owned()));
    }

    let tester = Tester::new(language, Default::default());
    let mut report = Report::new(&options.search, "proved", "broken");
    for (tests, file) in &all_tests {
        let path = file.display().to_string();
        let count_before = report.count();
        match tests {
            Tests::Scenario(text) => {
                let read_program = |name: &str| files::read_text(&files::beside(file, name), SOURCE_BYTES);
                prove_rules(&path, text, tester.rules(text, &path, read_program), &mut report)?;
            }
            Tests::Project(project, chosen) => {
                for &index in chosen {
                    let text = project.controllers()[index].text(Sheet::Tests);
                    let rules = tester.rules_on(text, project.members(), index);
                    prove_rules(&label_of(&path, project, index), text, rules, &mut report)?;
                }
            }
        }
        if report.count() == count_before && options.paths.contains(file) {
            complain(format_args!("note: {path} has no rule"));
        }
    }
    report.finish(
        "there is no rule to prove: write a line such as `always !(O1.1 & O1.2)` above the first test",
    )
}

/// One of the two programs of a comparison.
struct Version {
    text: String,
    target: Target,
    subject: Subject,
}

/// Compiles a program and prints its diagnostics. A project also gives its scheduler and its other controllers.
fn read_version(file: &Path, bytes: &[u8], options: &CompareOptions) -> Result<Version, Stop> {
    let project = project_in(file, bytes);
    let source = Source {
        file: file.to_owned(),
        controller: options.controller.clone().filter(|_| project.is_some()),
        target: options.target,
        wording: options.search.wording,
    };
    let checked = source.compile_bytes(bytes)?.checked;
    let target = checked.image.target;
    let subject = match project {
        Some(Ok(project)) => {
            let own = find_controller(&project, source.controller.as_deref(), file)?;
            let mut members = project.members();
            members[own].target = Some(target);
            let rules = Tester::default().rules_on("", members, own);
            let rules = rules.map_err(|failure| Stop::Unusable(files::cannot_read(file, failure.message)))?;
            Subject::new(checked.image, rules.memory, &rules.foreign_words)
        }
        _ => Subject::new(checked.image, Vec::new(), &[]),
    };
    Ok(Version { text: checked.text, target, subject })
}

/// A test that plays a story and then has this `expect`.
fn test_ending_in(expectation: &str, title: &str, story: &Story, subject: &Subject) -> String {
    let steps: String = story.statements(subject).iter().map(|line| format!("  {line}\n")).collect();
    format!("test {title}\n{steps}  expect {expectation}\n")
}

pub fn compare(options: &CompareOptions) -> Result<(), Stop> {
    let read = |file| files::read_bytes(file, morsetto_project::file::MAX_BYTES).map_err(Stop::Unusable);
    let old_bytes = read(&options.old)?;
    let new_bytes = read(&options.new)?;
    let has_project = is_project_file(&options.old.to_string_lossy(), &old_bytes)
        || is_project_file(&options.new.to_string_lossy(), &new_bytes);
    if options.controller.is_some() && !has_project {
        return Err(Stop::Unusable(NO_PROJECT.to_owned()));
    }
    let old = read_version(&options.old, &old_bytes, options)?;
    let new = read_version(&options.new, &new_bytes, options)?;
    if old.target != new.target {
        return Err(Stop::Unusable(format!(
            "the old program is for {} and the new one for {}; choose one with --target",
            old.target, new.target
        )));
    }

    let comparison = Comparison::new(&old.subject, &new.subject);
    let mut report = Report::new(&options.search, "same", "different");
    for output in comparison.outputs() {
        let name = comparison.name_of(output);
        let verdict = comparison.verdict(output, &options.search.limit());
        report.add(&name, &verdict, &new.subject)?;
        if let Verdict::Broken(story) = &verdict {
            let [old_value, new_value] = comparison.values_after(story, output);
            print_detail(&format!(
                "then it is {old_value} in the old program and {new_value} in the new one"
            ))?;
            // By its address, since the new program may have lost the name.
            let expectation = format!("{} = {old_value}", new.target.memory().address_of(output));
            let test = test_ending_in(&expectation, &format!("{name} is as before"), story, &new.subject);
            report.save_story(&name, new.target, &new.text, &test)?;
        }
    }
    report.finish("neither program drives an output, so there is nothing to compare")
}
