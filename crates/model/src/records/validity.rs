use chrono::{DateTime, Utc};

pub type Instant = DateTime<Utc>;

/// A span of time that includes its start and excludes its end. A missing side is open.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Validity {
    pub from: Option<Instant>,
    pub until: Option<Instant>,
}

impl Validity {
    fn start(self) -> Instant {
        self.from.unwrap_or(Instant::MIN_UTC)
    }

    fn end(self) -> Instant {
        self.until.unwrap_or(Instant::MAX_UTC)
    }

    pub fn has_started(self, now: Instant) -> bool {
        self.start() <= now
    }

    pub fn has_ended(self, now: Instant) -> bool {
        self.end() <= now
    }

    pub fn contains(self, now: Instant) -> bool {
        self.has_started(now) && !self.has_ended(now)
    }

    pub fn is_empty(self) -> bool {
        self.end() <= self.start()
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.start().max(other.start()) < self.end().min(other.end())
    }

    pub fn is_within(self, other: Self) -> bool {
        other.start() <= self.start() && self.end() <= other.end()
    }

    /// The part of the span from `now` on.
    pub fn remaining(self, now: Instant) -> Self {
        Self { from: Some(self.start().max(now)), until: self.until }
    }
}
