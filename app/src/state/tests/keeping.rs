use super::*;
use crate::platform::files::{PickedFile, linked_file, take_downloads};
use crate::platform::{SaveFailure, StoreEvent, page, store};
use crate::state::library::entries;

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
    done(state.library.delete(id.clone()));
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
fn a_failure_to_save_shows_until_a_save_succeeds() {
    let library = open_page().library;
    store::announce(StoreEvent::Saved(Err(SaveFailure::Full)));
    assert_eq!(library.save_failure(), Some(SaveFailure::Full));
    store::announce(StoreEvent::Saved(Ok(())));
    assert_eq!(library.save_failure(), None);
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
