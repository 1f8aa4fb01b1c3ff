//! Links that hold a whole project.

use morsetto_project::Project;
use morsetto_project::file::LINK_PREFIX;

use super::Library;
use crate::platform::language::{tf, translated};
use crate::platform::{page, spawn};

impl Library {
    /// None if the open project is too large for a link.
    pub fn share_link(self) -> Option<String> {
        Some(page::plain_address() + &self.workspace.with_project(Project::to_link)?)
    }

    /// If the page's address is such a link, opens its project as a copy.
    pub fn open_shared_link(self) {
        let fragment = page::fragment();
        if !fragment.starts_with(LINK_PREFIX) {
            return;
        }
        page::clear_address();
        match Project::from_link(&fragment) {
            Ok(project) => spawn(self.add_copy(project)),
            Err(why) => self.notice.show(tf("The shared link cannot be opened: {}.", &[&translated(why)])),
        }
    }
}
