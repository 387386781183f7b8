//! One page of a longer list.

use serde::{Deserialize, Serialize};

pub const PAGE_SIZE: usize = 25;
pub const PAGE_SIZE_LIMIT: usize = 500;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(inline))]
pub struct Page<T> {
    pub total: usize,
    pub items: Vec<T>,
}

impl<T> Page<T> {
    pub fn of(all: impl IntoIterator<Item = T>, offset: usize, limit: Option<usize>) -> Self {
        let limit = limit.unwrap_or(PAGE_SIZE).min(PAGE_SIZE_LIMIT);
        let mut page = Self { total: 0, items: Vec::new() };
        for item in all {
            if page.total >= offset && page.items.len() < limit {
                page.items.push(item);
            }
            page.total += 1;
        }
        page
    }

    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Page<U> {
        Page { total: self.total, items: self.items.into_iter().map(convert).collect() }
    }
}
