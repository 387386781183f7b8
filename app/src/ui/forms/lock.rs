//! Making a field read-only.

/// Makes a field read-only.
#[derive(Clone, PartialEq)]
pub struct FieldLock {
    /// The reason, shown below the field. `None` if the screen gives one reason for all its fields.
    pub note: Option<String>,
}

impl FieldLock {
    pub const WITHOUT_NOTE: Self = Self { note: None };

    pub fn with_note(note: String) -> Self {
        Self { note: Some(note) }
    }
}
