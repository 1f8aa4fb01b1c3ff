//! The projects in this browser: opening, adding and deleting them, and keeping in step with other pages.

mod files;
mod links;

use morsetto_project::{Project, names};

use crate::platform::language::{t, tf};
use crate::platform::{SaveFailure, StoreEvent, Stored, page, preferences, spawn, store};
use crate::state::examples::EXAMPLES;
use crate::state::notice::Notice;
use crate::state::reactive::*;
use crate::state::workspace::Workspace;

/// The preference that holds the id of the project that was open last.
const CURRENT: &str = "current";

/// A stored project that can be read.
#[derive(Clone, PartialEq)]
pub struct Entry {
    pub stored: Stored,
    pub project: Project,
}

impl Entry {
    /// None for one that is damaged or of a newer version. It is never opened, and so never written to.
    fn read(stored: Stored) -> Option<Self> {
        Some(Self { project: Project::from_file(&stored.file).ok()?, stored })
    }

    fn unstored(project: Project) -> Self {
        Self { stored: Stored { id: store::new_id(), file: project.to_file(), ..Stored::default() }, project }
    }

    /// Tells the store that the page shows this revision. False if the page has changes of its own to store first.
    fn adopt(&self) -> bool {
        preferences::set(CURRENT, &self.stored.id);
        store::adopt(&self.stored.id, self.stored.revision, &self.stored.file)
    }
}

/// The latest first, the deleted ones among them.
pub async fn entries() -> Vec<Entry> {
    store::projects().await.into_iter().filter_map(Entry::read).collect()
}

async fn undeleted_entries() -> impl Iterator<Item = Entry> {
    entries().await.into_iter().filter(|entry| !entry.stored.is_deleted)
}

/// The project to begin with, and a warning if any stored one cannot be read.
pub async fn first_entry() -> (Entry, Option<String>) {
    store::recover().await;
    let stored = store::projects().await;
    let stored_count = stored.len();
    let mut all: Vec<_> = stored.into_iter().filter_map(Entry::read).collect();
    let warning = (all.len() < stored_count).then(|| {
        t("Some projects in this browser were saved by a newer Morsetto, or are damaged. They are left untouched.")
            .to_owned()
    });
    all.retain(|entry| !entry.stored.is_deleted);
    let current = preferences::get(CURRENT);
    let entry = if page::query() == "?empty" {
        // The way out for a project that stops the page.
        page::clear_address();
        Entry::unstored(Project::default())
    } else {
        let last_open = all.iter().find(|entry| Some(&entry.stored.id) == current.as_ref());
        last_open.or(all.first()).cloned().unwrap_or_else(|| Entry::unstored(EXAMPLES[0].project()))
    };
    entry.adopt();
    (entry, warning)
}

/// `name`, or one like it that no other project has.
async fn free_name(name: &str, own_id: &str) -> String {
    let others = undeleted_entries().await.filter(|entry| entry.stored.id != own_id);
    names::free_name(name, &others.map(|entry| entry.project.name).collect::<Vec<_>>())
}

#[derive(Clone, Copy)]
pub struct Library {
    workspace: Workspace,
    notice: Notice,
    save_failure: RwSignal<Option<SaveFailure>>,
    linked_file: RwSignal<Option<String>>,
}

impl Library {
    pub fn new(workspace: Workspace, notice: Notice) -> Self {
        let library =
            Self { workspace, notice, save_failure: RwSignal::default(), linked_file: RwSignal::default() };
        store::listen(move |event| library.hear(event));
        library.find_linked_file();
        library.open_shared_link();
        library
    }

    /// Why the last change could not be stored.
    pub fn save_failure(self) -> Option<SaveFailure> {
        self.save_failure.get()
    }

    fn is_open(self, id: &str) -> bool {
        untrack(|| self.workspace.id()) == id
    }

    fn hear(self, event: StoreEvent) {
        match event {
            StoreEvent::Saved(outcome) => set_if_changed(self.save_failure, outcome.err()),
            StoreEvent::Forked { id, copy_id } => self.go_on_as_copy(&id, copy_id),
            StoreEvent::ChangedElsewhere(id) => spawn(self.follow_other_page(id)),
        }
    }

    fn go_on_as_copy(self, id: &str, copy_id: String) {
        if self.is_open(id) {
            preferences::set(CURRENT, &copy_id);
            self.workspace.set_id(copy_id);
            self.linked_file.set(None);
            self.workspace.set_name(self.workspace.with_project(|project| tf("{} (copy)", &[&project.name])));
        }
        self.notice.show(t("Another tab changed this project at the same moment. Both versions are kept: this one as a copy."));
    }

    async fn follow_other_page(self, id: String) {
        let Some(stored) = store::project(&id).await.filter(|_| self.is_open(&id)) else { return };
        if let Some(Entry { mut project, .. }) = Entry::read(stored).filter(Entry::adopt) {
            project.choose(self.workspace.controller());
            self.workspace.show(project);
        }
    }

    fn open_entry(self, entry: Entry) {
        if !self.is_open(&entry.stored.id) {
            entry.adopt();
            self.notice.dismiss();
            self.workspace.switch_to(entry.stored.id, entry.project);
            self.find_linked_file();
        }
    }

    pub async fn open(self, id: String) {
        if let Some(entry) = entries().await.into_iter().find(|entry| entry.stored.id == id) {
            self.open_entry(entry);
        }
    }

    /// Never replaces a project. One that is the very same is opened instead.
    pub async fn add(self, project: Project) {
        match undeleted_entries().await.find(|entry| entry.project == project) {
            Some(same) => self.open_entry(same),
            None => self.add_copy(project).await,
        }
    }

    async fn add_copy(self, mut project: Project) {
        project.name = free_name(&project.name, "").await;
        self.open_entry(Entry::unstored(project));
        self.workspace.save();
    }

    /// Renames the open project.
    pub async fn rename(self, name: String) {
        let id = self.workspace.id();
        // At once, because the same click may go on to open another project.
        self.workspace.set_name(name.trim().to_owned());
        let free = free_name(&name, &id).await;
        if self.is_open(&id) {
            self.workspace.set_name(free);
        }
    }

    /// It can still be brought back. If it is the open project, the next one is opened.
    pub async fn delete(self, id: String) {
        if store::set_deleted(&id, true).await.is_ok() && self.is_open(&id) {
            let next = undeleted_entries().await.next();
            self.open_entry(next.unwrap_or_else(|| Entry::unstored(Project::default())));
        }
    }

    pub async fn bring_back(self, id: String) {
        _ = store::set_deleted(&id, false).await;
    }

    pub async fn delete_for_good(self, id: String) {
        _ = store::purge(&id).await;
    }

    /// The earlier versions of the open project, the latest first.
    pub async fn history(self) -> Vec<Stored> {
        store::versions(&self.workspace.id()).await
    }
}
