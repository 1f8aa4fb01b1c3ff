//! The `--state` folder. Each file is replaced whole or not at all.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use morsetto_link::Package;
use morsetto_link::device::Keep;
use morsetto_link::device::state::{Stored, StoredMemory, StoredProgram};
use morsetto_link::host::settings::{Item, Values};
use morsetto_link::host::takeover::Memo;
use morsetto_link::transfer::crc;
use morsetto_model::memory::scheduler::day_places;

use crate::sources::Program;
use crate::{Stop, complain, files};

const PROGRAM: &str = "program.bin";
const MEMORY: &str = "memory.bin";
const FIELD: &str = "field.bin";

struct Folder {
    path: PathBuf,
    /// Keeps a second controller out for as long as it is open.
    _lock: File,
}

#[derive(Default)]
pub struct Store {
    folder: Option<Folder>,
    /// See [`StoredProgram::started_with`].
    started_with: Option<u32>,
    memory: Option<StoredMemory>,
    memo: Memo,
    /// The chosen program, until its start is certain.
    unstored: Option<Vec<u8>>,
    first_bytes: Vec<(u32, u8)>,
    /// The last write failed, and that has been said.
    is_failing: bool,
}

/// It changes when the program or its schedule does.
fn fingerprint(Program { package, schedule, .. }: &Program) -> u32 {
    let mut bytes = format!("{} {}", package.image.target, package.source).into_bytes();
    for (address, byte) in schedule_bytes(schedule) {
        bytes.extend(address.to_le_bytes());
        bytes.push(byte);
    }
    crc(&bytes)
}

fn schedule_bytes(schedule: &Values) -> Vec<(u32, u8)> {
    let mut bytes = Vec::new();
    for (item, words) in schedule {
        let &Item::Day { zone, day } = item else { continue };
        for (place, word) in day_places(zone, day).zip(words) {
            bytes.extend(place.bytes().zip(word.to_be_bytes()));
        }
    }
    bytes
}

impl Store {
    /// Without a folder it keeps nothing.
    pub fn open(folder: Option<&Path>) -> Result<Self, Stop> {
        let Some(folder) = folder else { return Ok(Self::default()) };
        let unusable = |why: &dyn std::fmt::Display| {
            Stop::Unusable(format!("cannot keep the state in {}: {why}", folder.display()))
        };
        let lock = fs::create_dir_all(folder)
            .and_then(|()| File::create(folder.join("lock")))
            .map_err(|error| unusable(&error))?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(fs::TryLockError::WouldBlock) => return Err(unusable(&"another controller is using it")),
            // Some network drives have no locks at all.
            Err(fs::TryLockError::Error(error)) if error.kind() == std::io::ErrorKind::Unsupported => {}
            Err(fs::TryLockError::Error(error)) => return Err(unusable(&error)),
        }
        // A run that was killed may have left a file half written.
        for entry in fs::read_dir(folder).map_err(|error| unusable(&error))?.flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if [PROGRAM, MEMORY, FIELD].iter().any(|own| name.starts_with(own)) && name.ends_with(".part") {
                _ = fs::remove_file(entry.path());
            }
        }
        let mut store =
            Self { folder: Some(Folder { path: folder.to_owned(), _lock: lock }), ..Self::default() };
        store.memory = store.read(MEMORY)?;
        store.memo = store.read(FIELD)?.unwrap_or_default();
        Ok(store)
    }

    pub fn is_lasting(&self) -> bool {
        self.folder.is_some()
    }

    fn path(&self, name: &str) -> Option<PathBuf> {
        self.folder.as_ref().map(|folder| folder.path.join(name))
    }

    fn refusal(&self, name: &str, why: impl std::fmt::Display) -> Stop {
        let path = self.path(name).unwrap_or_default();
        Stop::Unusable(files::cannot_read(
            &path,
            format!("{why}. It is left untouched; move it away to start without it"),
        ))
    }

    fn read<T: Stored>(&self, name: &str) -> Result<Option<T>, Stop> {
        let Some(path) = self.path(name).filter(|path| path.exists()) else { return Ok(None) };
        let bytes = files::read_bytes(&path, 2 * Package::MAX_BYTES).map_err(Stop::Unusable)?;
        T::from_bytes(&bytes).map(Some).map_err(|error| self.refusal(name, error))
    }

    fn write(&mut self, name: &str, value: &impl Stored) -> bool {
        let Some(path) = self.path(name) else { return true };
        let outcome = files::replace(&path, &value.to_bytes());
        if let Err(error) = &outcome
            && !self.is_failing
        {
            complain(format_args!("warning: cannot write {}: {error}", path.display()));
        }
        self.is_failing = outcome.is_err();
        outcome.is_ok()
    }

    /// The file on the command line runs, unless it is unchanged and a program has been uploaded over it.
    pub fn choose_program(&mut self, given: Option<Program>) -> Result<Option<Package>, Stop> {
        let stored: Option<StoredProgram> = self.read(PROGRAM)?;
        let given_crc = given.as_ref().map(fingerprint);
        if let Some(stored) = stored
            && (given_crc.is_none() || stored.started_with == given_crc)
        {
            self.started_with = stored.started_with;
            return Package::from_bytes(&stored.package)
                .map(Some)
                .map_err(|error| self.refusal(PROGRAM, error));
        }
        self.started_with = given_crc;
        let Some(Program { package, schedule, .. }) = given else { return Ok(None) };
        self.unstored = Some(package.to_bytes());
        self.first_bytes = schedule_bytes(&schedule);
        Ok(Some(package))
    }

    /// What a newly chosen program's project puts in memory, by address. Later starts go on from the stored memory.
    pub fn first_bytes(&self) -> &[(u32, u8)] {
        &self.first_bytes
    }

    /// Only once the start is certain does the chosen program replace the stored one.
    pub fn confirm_program(&mut self) -> Result<(), Stop> {
        let Some(package) = self.unstored.take() else { return Ok(()) };
        if !self.write_program(package) {
            return Err(Stop::Unusable("the program could not be stored".to_owned()));
        }
        Ok(())
    }

    fn write_program(&mut self, package: Vec<u8>) -> bool {
        self.write(PROGRAM, &StoredProgram { started_with: self.started_with, package })
    }

    pub fn memory(&self) -> Option<&StoredMemory> {
        self.memory.as_ref()
    }

    pub fn keep_memory(&mut self, memory: StoredMemory) {
        if self.memory.as_ref() != Some(&memory) && self.write(MEMORY, &memory) {
            self.memory = Some(memory);
        }
    }

    pub fn memo(&self) -> &Memo {
        &self.memo
    }

    pub fn keep_memo(&mut self, memo: Memo) -> bool {
        let is_kept = memo == self.memo || self.write(FIELD, &memo);
        if is_kept {
            self.memo = memo;
        }
        is_kept
    }
}

impl Keep for Store {
    fn keep(&mut self, package: &[u8]) -> bool {
        let is_kept = self.write_program(package.to_vec());
        if is_kept {
            complain("an uploaded program takes over");
        }
        is_kept
    }
}
