//! Making a field read-only.

/// Makes a field read-only.
#[derive(Clone, PartialEq)]
pub struct FieldLock {
    /// Absent where the screen says why, once for all its fields.
    pub note: Option<String>,
}

impl FieldLock {
    pub const WITHOUT_NOTE: Self = Self { note: None };

    pub fn with_note(note: String) -> Self {
        Self { note: Some(note) }
    }
}
