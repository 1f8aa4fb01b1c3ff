//! Opening, adding and deleting projects, and keeping in step with other tabs of the browser.

use gloo::events::EventListener;
use gloo::utils::{history, window};
use leptos::prelude::*;
use leptos::task::spawn_local;
use morsetto_project::file::LINK_PREFIX;
use morsetto_project::{Project, names};
use wasm_bindgen::prelude::*;

use super::store::{self, Stored};
use crate::examples::EXAMPLES;
use crate::ui::browser::{preference, set_preference};
use crate::ui::language::{t, tf, translated};
use crate::ui::workspace::Workspace;

const CURRENT: &str = "current";

#[derive(Clone, PartialEq)]
pub struct Entry {
    pub stored: Stored,
    pub project: Project,
}

/// With how many are damaged or of a newer version. Those are never opened, and so never written to.
pub async fn entries() -> (Vec<Entry>, usize) {
    let all = store::projects().await;
    let readable: Vec<_> = all
        .iter()
        .filter_map(|stored| {
            Some(Entry { project: Project::from_file(&stored.file).ok()?, stored: stored.clone() })
        })
        .collect();
    let unreadable = all.len() - readable.len();
    (readable, unreadable)
}

fn unstored(project: Project) -> Entry {
    Entry { stored: Stored { id: store::new_id(), file: project.to_file(), ..Stored::default() }, project }
}

fn adopt(stored: &Stored) -> bool {
    set_preference(CURRENT, &stored.id);
    store::adopt(&stored.id, stored.revision, &stored.file)
}

/// So that a reload does not do it again.
fn clear_address() {
    _ = history().replace_state_with_url(&JsValue::NULL, "", window().location().pathname().ok().as_deref());
}

/// The project that was open last, and whether any stored one cannot be read.
pub async fn first() -> (Entry, bool) {
    _ = store::recover().await;
    let ((mut all, unreadable), current) = (entries().await, preference(CURRENT));
    all.retain(|entry| !entry.stored.is_deleted);
    let mut entry =
        all.iter().find(|entry| Some(&entry.stored.id) == current.as_ref()).or(all.first()).cloned();
    // The way out for a project that stops the page.
    if window().location().search().is_ok_and(|query| query == "?empty") {
        clear_address();
        entry = Some(unstored(Project::default()));
    }
    let entry = entry.unwrap_or_else(|| unstored(EXAMPLES[0].project()));
    adopt(&entry.stored);
    (entry, unreadable > 0)
}

#[wasm_bindgen]
struct StoreListener(Workspace);

#[wasm_bindgen]
impl StoreListener {
    pub fn failed(&self, why: &str) {
        let reason = match why {
            "" => None,
            "full" => Some("the browser's storage is full"),
            _ => Some("this browser does not let the page store anything"),
        };
        crate::ui::plant::set_if_changed(self.0.save_error, reason);
    }

    pub fn forked(&self, id: &str, copy: String) {
        let workspace = self.0;
        if workspace.id.get_untracked() == id {
            set_preference(CURRENT, &copy);
            workspace.id.set(copy);
            workspace.linked_file.set(None);
            workspace.project.update(|project| project.name = tf("{} (copy)", &[&project.name]));
            workspace.save(false);
        }
        workspace.notice.set(Some(t("Another tab changed this project at the same moment. Both versions are kept: this one as a copy.").to_owned()));
    }

    #[wasm_bindgen(js_name = changedElsewhere)]
    pub fn changed_elsewhere(&self, id: String) {
        let workspace = self.0;
        spawn_local(async move {
            let stored = store::project(&id).await.filter(|_| workspace.id.get_untracked() == id);
            if let Some((mut project, _)) = stored
                .and_then(|stored| Some((Project::from_file(&stored.file).ok()?, stored)))
                .filter(|(_, stored)| adopt(stored))
            {
                project.choose(workspace.project.with_untracked(Project::current));
                workspace.show(project);
            }
        });
    }
}

impl Workspace {
    pub fn join_library(self) {
        store::listen(StoreListener(self).into());
        self.find_linked_file();
        self.open_shared_link();
        StoredValue::new_local(EventListener::new(&window(), "hashchange", move |_| self.open_shared_link()));
    }

    fn open_shared_link(self) {
        let Some(fragment) =
            window().location().hash().ok().filter(|fragment| fragment.starts_with(LINK_PREFIX))
        else {
            return;
        };
        clear_address();
        match Project::from_link(&fragment) {
            Ok(project) => spawn_local(self.add_copy(project)),
            Err(why) => {
                self.notice.set(Some(tf("The shared link cannot be opened: {}.", &[&translated(why)])))
            }
        }
    }

    pub(super) fn find_linked_file(self) {
        self.linked_file.set(None);
        let id = self.id.get_untracked();
        spawn_local(async move {
            let name = store::linked_name(&id).await.ok().and_then(|name| name.as_string());
            if self.id.get_untracked() == id {
                self.linked_file.set(name);
            }
        });
    }

    fn open_entry(self, Entry { stored, project }: Entry) {
        if stored.id != self.id.get_untracked() {
            adopt(&stored);
            self.switch_to(stored.id, project);
            self.find_linked_file();
        }
    }

    pub async fn open_stored(self, id: String) {
        entries()
            .await
            .0
            .into_iter()
            .filter(|entry| entry.stored.id == id)
            .for_each(|entry| self.open_entry(entry));
    }

    async fn free_name(self, name: &str, own_id: &str) -> String {
        let others = entries()
            .await
            .0
            .into_iter()
            .filter(|entry| !entry.stored.is_deleted && entry.stored.id != own_id);
        names::free_name(name, &others.map(|entry| entry.project.name).collect::<Vec<_>>())
    }

    /// Never replaces a project. One that is the very same is opened instead.
    pub async fn add(self, project: Project) {
        if let Some(same) =
            entries().await.0.into_iter().find(|entry| !entry.stored.is_deleted && entry.project == project)
        {
            return self.open_entry(same);
        }
        self.add_copy(project).await;
    }

    async fn add_copy(self, mut project: Project) {
        project.name = self.free_name(&project.name, "").await;
        self.open_entry(unstored(project));
        self.save(false);
    }

    pub async fn rename(self, name: String) {
        let id = self.id.get_untracked();
        let set = |name: String| {
            self.project.update(|project| project.name = name);
            self.save(false);
        };
        // At once, because the same click may go on to open another project.
        set(name.trim().to_owned());
        let free = self.free_name(&name, &id).await;
        if self.id.get_untracked() == id {
            set(free);
        }
    }

    pub async fn set_deleted(self, id: &str, is_deleted: bool) {
        if store::set_deleted(id, is_deleted).await.is_ok() && is_deleted && self.id.get_untracked() == id {
            let next = entries().await.0.into_iter().find(|entry| !entry.stored.is_deleted);
            self.open_entry(next.unwrap_or_else(|| unstored(Project::default())));
        }
    }
}
