//! Reading and setting a controller's clock.

use jiff::SignedDuration;
use morsetto_vm::DateTime;

use super::{Controller, LinkError, Outcome, Wire};
use crate::bcd;
use crate::message::Request;

/// How far a clock that was just set may be off. A classic one has no seconds.
const TOLERANCE: SignedDuration = SignedDuration::from_secs(70);

impl<W: Wire> Controller<W> {
    /// None if the clock holds no real time.
    pub async fn clock(&mut self) -> Outcome<Option<DateTime>> {
        let map = self.map();
        if map.has_words
            && let Some(clock) = &map.clock
        {
            let bytes = self.read_bytes(clock.extent.clone()).await?;
            let byte_at = |address: u32| bytes[(address - clock.extent.start) as usize];
            Ok(bcd::decode(clock.fields.iter().map(|&(field, address)| (field, byte_at(address)))))
        } else {
            Ok(bcd::decode_message(&self.request(&Request::ReadClock).await?))
        }
    }

    /// Sets the time that the program goes by, and reads it back.
    pub async fn set_clock(&mut self, time: DateTime) -> Outcome<()> {
        let map = self.map();
        if !(2000..=2099).contains(&time.year()) {
            return Err(LinkError::Cannot("a controller's clock goes from 2000 to 2099".to_owned()));
        }
        if map.has_words
            && let Some(clock) = &map.clock
        {
            let mut bytes = vec![0; clock.extent.len()];
            for &(field, address) in &clock.fields {
                bytes[(address - clock.extent.start) as usize] = bcd::encode(time, field, clock.sunday);
            }
            self.write_bytes(clock.extent.start, &bytes).await?;
        } else {
            // The chip keeps standard time, and V994 adds the hour.
            let mut chip = time;
            if let Some(point) = map.summer_time_point() {
                chip = time.saturating_sub(SignedDuration::from_hours(self.read(point).await?.into()));
            }
            self.request(&Request::WriteClock(bcd::encode_message(chip))).await?;
        }
        match self.clock().await? {
            Some(read) if read.duration_since(time).abs() <= TOLERANCE => Ok(()),
            read => {
                let read = read.map_or("no valid time".to_owned(), |read| read.to_string());
                Err(LinkError::Mismatch { what: "the clock".to_owned(), written: time.to_string(), read })
            }
        }
    }
}
