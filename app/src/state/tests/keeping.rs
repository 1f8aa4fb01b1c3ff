use super::*;
use crate::platform::files::{PickedFile, linked_file, take_downloads};
use crate::platform::{Keeping, StoreEvent, StoreTrouble, page, store};
use crate::state::library::{Library, entries};

fn names() -> Vec<String> {
    done(entries())
        .into_iter()
        .filter(|entry| !entry.stored.is_deleted)
        .map(|entry| entry.project.name)
        .collect()
}

#[test]
fn a_reload_opens_what_was_typed() {
    page_with("O1.1 = TI1.1");
    assert_eq!(open_page().workspace.text(Sheet::Equations), "O1.1 = TI1.1");
}

#[test]
fn a_project_from_a_newer_version_is_left_untouched() {
    const NEWER: &str = r#"{"format": "morsetto-project", "version": 99}"#;
    store::save("newer", NEWER, false);
    let state = open_page();
    assert!(state.notice.text().unwrap().contains("left untouched"));
    type_in(state, Sheet::Equations, "O1.1 = I1.1");
    assert_eq!(done(store::project("newer")).unwrap().file, NEWER);
}

#[test]
fn adding_never_replaces_a_project() {
    let state = page_with("O1.1 = I1.1");
    done(state.library.add(state.workspace.project()));
    assert_eq!(names(), ["test"]);
    done(state.library.add(Project::named("test")));
    assert_eq!(names(), ["test (2)", "test"]);
}

#[test]
fn deleting_the_open_project_opens_the_next_and_can_be_undone() {
    let state = page_with("O1.1 = I1.1");
    done(state.library.add(Project::named("other")));
    let id = state.workspace.id();
    done(state.library.delete(id.clone(), "other".to_owned()));
    assert_eq!((state.workspace.name(), names()), ("test".to_owned(), vec!["test".to_owned()]));
    done(state.library.bring_back(id));
    assert_eq!(names(), ["other", "test"]);
}

#[test]
fn another_pages_change_is_shown_and_a_clash_makes_a_copy() {
    let state = page_with("O1.1 = I1.1");
    let id = state.workspace.id();
    let mut theirs = state.workspace.project();
    *theirs.text_mut(Sheet::Equations) = "O1.1 = I1.2".to_owned();
    store::save(&id, &theirs.to_file(), false);
    store::announce(StoreEvent::ChangedElsewhere(id.clone()));
    pass(0);
    assert_eq!(state.workspace.text(Sheet::Equations), "O1.1 = I1.2");

    store::announce(StoreEvent::Forked { id, copy_id: "copy".to_owned() });
    assert_eq!(state.workspace.id(), "copy");
    assert_eq!(names(), ["test (copy)", "test"]);
}

#[test]
fn only_a_change_that_is_not_stored_keeps_the_page_from_closing() {
    let library = open_page().library;
    for (trouble, is_unstored) in
        [(Some(StoreTrouble::Full), true), (Some(StoreTrouble::Unreadable), false), (None, false)]
    {
        store::announce(StoreEvent::Trouble(trouble));
        assert_eq!((library.trouble(), library.has_unstored_changes()), (trouble, is_unstored));
    }
}

#[test]
fn the_warning_that_safari_erases_projects_shows_until_it_is_dismissed() {
    let warns = |keeping| {
        let library = open_page().library;
        store::announce(StoreEvent::Keeping(keeping));
        library.warns_of_erasing()
    };
    assert!(!warns(Keeping::ForGood) && warns(Keeping::AWeek) && warns(Keeping::AWeek));
    open_page().library.dismiss_erasing_warning();
    assert!(!warns(Keeping::AWeek));
}

#[test]
fn a_project_file_is_saved_back_as_one_in_every_encoding_and_under_any_name() {
    let mut project = Project::named("Città");
    project.dashboard.trace("O1.1".to_owned());
    let text = project.to_file();
    let wide = |mark: &str| format!("{mark}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        format!("\u{FEFF}{text}").into_bytes(),
        format!("\r\n {text}").into_bytes(),
        wide("\u{FEFF}"),
        wide(""),
    ] {
        for name in ["a.morsetto", "A.MORSETTO", "a.json"] {
            let state = open_page();
            done(state.library.open_file(PickedFile { name: name.to_owned(), bytes: bytes.clone() }));
            type_in(state, Sheet::Equations, "// più 😀");
            state.library.save_back();
            pass(0);
            let saved = linked_file(&state.workspace.id()).unwrap().bytes;
            assert_eq!(Project::from_bytes(name, &saved), Ok(state.workspace.project()), "{name}");
        }
    }
}

#[test]
fn a_partial_format_names_what_it_leaves_out_and_counts_as_no_download() {
    let state = page_with("O1.1 = I1.1");
    state.library.download_equ();
    assert_eq!(state.notice.text(), None);
    state.workspace.arrange(|dashboard| _ = dashboard.scheduler.entry(1).or_default().insert(1, [1; 17]));
    state.workspace.add_controller();
    state.workspace.choose_controller(0);
    for download in [Library::download_equ, |library: Library| _ = library.export()] {
        state.notice.dismiss();
        download(state.library);
        assert!(
            state
                .notice
                .text()
                .unwrap()
                .contains("does not hold the other controllers, the scheduler's times.")
        );
    }
    let is_downloaded = || {
        pass(0);
        let stored = done(store::project(&state.workspace.id())).unwrap();
        stored.downloaded_at.is_some() && !stored.is_changed_since_download
    };
    assert!(!is_downloaded());
    state.library.download_project();
    assert!(is_downloaded());
    type_in(state, Sheet::Equations, "O1.1 = I1.2");
    assert!(!is_downloaded());
}

#[test]
fn restoring_a_backup_adds_what_is_missing_and_replaces_nothing() {
    let state = page_with("O1.1 = I1.1");
    done(state.library.add(Project::named("other")));
    store::add("newer", r#"{"format": "morsetto-project", "version": 99}"#);
    done(state.library.download_backup());
    let backup = take_downloads().remove(0);
    type_in(state, Sheet::Equations, "// later work");

    done(state.library.open_file(backup.clone()));
    assert_eq!(names(), ["other (2)", "other", "test"]);
    assert_eq!(
        state.notice.text().unwrap(),
        "Projects restored: 1. Here already: 1. Damaged, or from a newer Morsetto: 1. Keep the backup for those."
    );
    done(state.library.open_file(backup));
    assert_eq!(names().len(), 3);
}

#[test]
fn a_file_is_saved_back_in_its_own_encoding_while_it_can_hold_the_project() {
    let state = open_page();
    done(
        state
            .library
            .open_file(PickedFile { name: "a.equ".to_owned(), bytes: b"// pi\xF9\r\nO1.1 = I1.1".to_vec() }),
    );
    type_in(state, Sheet::Equations, "// più\nO1.1 = I1.2");
    state.library.save_back();
    pass(0);
    assert_eq!(linked_file(&state.workspace.id()).unwrap().bytes, b"// pi\xF9\r\nO1.1 = I1.2");

    state.workspace.add_controller();
    state.library.save_back();
    assert_eq!(take_downloads()[0].name, "a.morsetto");
}

#[test]
fn a_share_link_opens_as_a_copy() {
    let state = page_with("O1.1 = TI1.1");
    let link = state.library.share_link().unwrap();
    page::set_fragment(&link[link.find('#').unwrap()..]);
    let opened = open_page().workspace;
    assert_eq!([opened.name(), opened.text(Sheet::Equations)], ["test (2)", "O1.1 = TI1.1"]);
    assert_eq!(page::fragment(), "");
}
