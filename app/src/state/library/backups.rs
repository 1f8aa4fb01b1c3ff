//! One file with all the projects, and putting them back from it.

use morsetto_project::{Project, backup, names};

use super::{Entry, Library, undeleted_entries};
use crate::platform::files::download;
use crate::platform::language::{t, tf};
use crate::platform::store;
use crate::platform::time::wall_clock;
use crate::state::dates;

/// Whether the two differ at most in their names, as a project does that was restored under another.
fn has_same_content(one: &Project, other: &Project) -> bool {
    one.controllers() == other.controllers()
}

impl Library {
    /// The deleted projects and the histories are left out. Those that this version cannot read are in it.
    pub async fn download_backup(self) {
        // An example that was never edited is not stored yet.
        self.workspace.save();
        let mut all = store::projects().await;
        all.retain(|stored| !stored.is_deleted);
        let name = names::file_name(&tf("projects {}", &[&dates::date(wall_clock())]), backup::EXTENSION);
        download(&name, backup::write(all.iter().map(|stored| stored.file.clone()).collect()).as_bytes());
        if self.is_store_unreadable() {
            self.notice
                .show(t("The stored projects cannot be read, so the backup holds only those of this page."));
        }
        for stored in all {
            store::mark_downloaded(&stored.id, &stored.file).await;
        }
    }

    /// Adds each project that is not here already. It never replaces one.
    pub(super) async fn restore_backup(self, project_files: Vec<String>) {
        let mut present: Vec<_> = undeleted_entries().await.map(|entry| entry.project).collect();
        let mut first_added = None;
        let mut added = 0;
        let mut unreadable = 0;
        for file in &project_files {
            let Ok(mut project) = Project::from_file(file) else {
                unreadable += 1;
                continue;
            };
            if present
                .iter()
                .any(|each| each.name.starts_with(&project.name) && has_same_content(each, &project))
            {
                continue;
            }
            let taken: Vec<_> = present.iter().map(|each| each.name.clone()).collect();
            project.name = names::free_name(&project.name, &taken);
            let Entry { stored, project } = Entry::unstored(project);
            store::add(&stored.id, &stored.file);
            first_added.get_or_insert(stored.id);
            present.push(project);
            added += 1;
        }
        if let Some(id) = first_added {
            self.open(id).await;
        }
        let mut report = tf(
            "Projects restored: {}. Here already: {}.",
            &[&added, &(project_files.len() - added - unreadable)],
        );
        if unreadable > 0 {
            report += " ";
            report +=
                &tf("Damaged, or from a newer Morsetto: {}. Keep the backup for those.", &[&unreadable]);
        }
        self.notice.show(report);
    }
}
