//! Formatting the arguments of a text.

use crate::platform::locale;

/// How a value is written when it is put into a text.
pub trait TextArgument: Sized + ToString {
    fn format(self) -> String {
        self.to_string()
    }
}

impl TextArgument for &str {}
impl TextArgument for model::records::Class {}
impl TextArgument for u32 {}
impl TextArgument for i64 {}

impl TextArgument for usize {
    fn format(self) -> String {
        locale::number(self)
    }
}
