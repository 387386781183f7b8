//! Making a field read-only.

/// Makes a field read-only.
#[derive(Clone, PartialEq)]
pub struct Lock {
    /// Absent where the screen says why, once for all its fields.
    pub note: Option<String>,
}

impl Lock {
    pub const SILENT: Self = Self { note: None };

    pub fn because(note: String) -> Self {
        Self { note: Some(note) }
    }
}
