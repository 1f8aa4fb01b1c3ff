//! The projects in this browser: opening, adding and deleting them, and keeping in step with other pages.

mod backups;
mod files;
mod links;

use morsetto_project::{Project, names};

use crate::platform::language::{language, t, tf};
use crate::platform::{Keeping, StoreEvent, StoreTrouble, Stored, page, preferences, spawn, store};
use crate::state::examples::starter;
use crate::state::notice::Notice;
use crate::state::reactive::*;
use crate::state::workspace::Workspace;

/// The preference that holds the id of the project that was open last.
const CURRENT: &str = "current";
/// The preference that is set once the user has dismissed the warning that Safari erases projects.
const WARNED: &str = "warned-of-erasing";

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
        last_open.or(all.first()).cloned().unwrap_or_else(|| Entry::unstored(starter(language())))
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
    trouble: RwSignal<Option<StoreTrouble>>,
    warns_of_erasing: RwSignal<bool>,
    linked_file: RwSignal<Option<String>>,
}

impl Library {
    pub fn new(workspace: Workspace, notice: Notice) -> Self {
        let library = Self {
            workspace,
            notice,
            trouble: RwSignal::default(),
            warns_of_erasing: RwSignal::default(),
            linked_file: RwSignal::default(),
        };
        store::listen(move |event| library.hear(event));
        library.find_linked_file();
        library.open_shared_link();
        library
    }

    pub fn trouble(self) -> Option<StoreTrouble> {
        self.trouble.get()
    }

    pub fn has_unstored_changes(self) -> bool {
        matches!(self.trouble(), Some(StoreTrouble::Full | StoreTrouble::Refused))
    }

    fn is_store_unreadable(self) -> bool {
        matches!(self.trouble(), Some(StoreTrouble::Unreadable | StoreTrouble::Refused))
    }

    /// Whether to warn that the browser will erase the projects after a week without a visit.
    pub fn warns_of_erasing(self) -> bool {
        self.warns_of_erasing.get()
    }

    pub fn dismiss_erasing_warning(self) {
        preferences::set(WARNED, "yes");
        self.warns_of_erasing.set(false);
    }

    fn is_open(self, id: &str) -> bool {
        untrack(|| self.workspace.id()) == id
    }

    fn hear(self, event: StoreEvent) {
        match event {
            StoreEvent::Trouble(trouble) => set_if_changed(self.trouble, trouble),
            StoreEvent::Keeping(keeping) => {
                self.warns_of_erasing.set(keeping == Keeping::AWeek && preferences::get(WARNED).is_none());
            }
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

    /// It can still be brought back. If the store cannot keep it, the user is asked whether to delete it for good.
    pub async fn delete(self, id: String, name: String) {
        if store::set_deleted(&id, true).await.is_ok() {
            return self.leave(&id).await;
        }
        let question = "“{}” cannot be kept among the deleted projects, because the browser stores nothing more. Delete it and its history for good? This cannot be undone.";
        if page::confirm(&tf(question, &[&name])) {
            self.delete_for_good(id).await;
        }
    }

    pub async fn bring_back(self, id: String) {
        if store::set_deleted(&id, false).await.is_err() {
            self.notice.show(t("The browser's storage refused that, so nothing was changed."));
        }
    }

    pub async fn delete_for_good(self, id: String) {
        match store::purge(&id).await {
            Ok(()) => self.leave(&id).await,
            Err(_) => self.notice.show(t("The browser's storage refused that, so nothing was changed.")),
        }
    }

    /// If this deleted project is the open one, opens the next.
    async fn leave(self, id: &str) {
        if self.is_open(id) {
            let next = undeleted_entries().await.next();
            self.open_entry(next.unwrap_or_else(|| Entry::unstored(Project::default())));
        }
    }

    /// The earlier versions of the open project, the latest first.
    pub async fn history(self) -> Vec<Stored> {
        let mut versions = store::versions(&self.workspace.id()).await;
        // A controller's version is stored below the project's own text, although it came later.
        for index in 1..versions.len() {
            if versions[index].is_from_controller && versions[index].saved_at > versions[index - 1].saved_at {
                versions.swap(index, index - 1);
            }
        }
        versions
    }
}
