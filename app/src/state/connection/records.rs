//! A controller's lists of events, logged values and modem alarms.

use morsetto_link::host::{Controller, List, Outcome, Record};
use morsetto_locale::Language;
use morsetto_model::Target;

use super::Connection;
use super::wire::PageWire;
use crate::platform::language::language;
use crate::state::reactive::*;

/// A list as it was read.
#[derive(Clone)]
pub struct RecordList {
    pub list: List,
    target: Target,
    bytes: Vec<u8>,
}

impl RecordList {
    /// The oldest first.
    pub fn records(&self) -> Vec<Record> {
        self.list.decode_all(&self.bytes, self.target.memory(), language())
    }
}

/// It lives as long as its tab is on screen, and a job may outlast that.
#[derive(Clone, Copy)]
pub struct RecordLists {
    connection: Connection,
    shown: RwSignal<Option<RecordList>>,
}

impl RecordLists {
    pub fn new(connection: Connection) -> Self {
        Self { connection, shown: RwSignal::default() }
    }

    /// The list that was read last.
    pub fn shown(self) -> Option<RecordList> {
        self.shown.get()
    }

    async fn fetch(self, controller: &mut Controller<PageWire>, list: List) -> Outcome<Option<String>> {
        let bytes = controller.record_bytes(list).await?;
        self.shown.try_set(Some(RecordList { list, target: controller.target(), bytes }));
        Ok(None)
    }

    pub fn read(self, list: List) {
        self.connection
            .start_job("Reading the list", async move |controller| self.fetch(controller, list).await);
    }

    /// Deletes the records that are shown, and no others.
    pub fn clear(self) {
        let Some(RecordList { list, target, bytes }) = self.shown() else { return };
        self.connection.start_job("Clearing the list", async move |controller| {
            // The controller compares them with what it reads now, which is in English.
            let seen = list.decode_all(&bytes, target.memory(), Language::English);
            controller.clear_records(list, &seen).await?;
            self.fetch(controller, list).await
        });
    }
}
