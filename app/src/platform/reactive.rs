//! Memos and effects that are compiled once.
//!
//! Leptos compiles its own again for each type of value and each closure, at about 2 kB of the download each. These keep
//! the types for their callers, and hand Leptos a single one.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;

use leptos::prelude::{Effect, Get, GetUntracked, Signal, Track, untrack};

pub trait Data: Any + PartialEq + Send + Sync {}

impl<T: Any + PartialEq + Send + Sync> Data for T {}

trait Comparable: Any + Send + Sync {
    fn equals(&self, other: &AnyValue) -> bool;
}

impl<T: Data> Comparable for T {
    fn equals(&self, other: &AnyValue) -> bool {
        self == other.read()
    }
}

/// A shared value whose type only its holder knows. Whatever holds one has to carry that type, as [`Memo`] does.
#[derive(Clone)]
pub struct AnyValue(Arc<dyn Comparable>);

impl AnyValue {
    pub fn new<T: Data>(value: T) -> Self {
        Self(Arc::new(value))
    }

    pub fn read<T: Any>(&self) -> &T {
        (&*self.0 as &dyn Any).downcast_ref().unwrap_or_else(|| wrong_type())
    }
}

fn wrong_type() -> ! {
    unreachable!("a value was read as another type than it was stored as")
}

impl PartialEq for AnyValue {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.equals(other)
    }
}

type Compute = Box<dyn Fn(Option<&AnyValue>) -> AnyValue + Send + Sync>;

/// A derived value that tells its readers only when it has become another.
pub struct Memo<T>(AnyMemo, PhantomData<fn() -> T>);

#[derive(Clone, Copy, PartialEq)]
pub struct AnyMemo(leptos::prelude::Memo<AnyValue>);

impl AnyMemo {
    pub fn new(compute: Compute) -> Self {
        Self(leptos::prelude::Memo::new(compute))
    }

    pub fn typed<T>(self) -> Memo<T> {
        Memo(self, PhantomData)
    }

    pub fn get(self) -> AnyValue {
        self.0.get()
    }

    pub fn get_untracked(self) -> AnyValue {
        self.0.get_untracked()
    }
}

impl<T> Clone for Memo<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Memo<T> {}

/// Whether it is the same memo, whatever the values are.
impl<T> PartialEq for Memo<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T: Data> Memo<T> {
    /// `compute` gets the value that it returned last.
    pub fn new(compute: impl Fn(Option<&T>) -> T + Send + Sync + 'static) -> Self {
        AnyMemo::new(Box::new(move |last| AnyValue::new(compute(last.map(AnyValue::read))))).typed()
    }

    pub fn track(self) {
        self.0.0.track();
    }

    pub fn with<U>(self, read: impl FnOnce(&T) -> U) -> U {
        read(self.0.get().read())
    }

    /// `None` once its screen is gone.
    pub fn try_with<U>(self, read: impl FnOnce(&T) -> U) -> Option<U> {
        Some(read(self.0.0.try_get()?.read()))
    }

    pub fn with_untracked<U>(self, read: impl FnOnce(&T) -> U) -> U {
        read(self.0.get_untracked().read())
    }
}

impl<T: Data + Clone> Memo<T> {
    pub fn get(self) -> T {
        self.with(T::clone)
    }

    pub fn get_untracked(self) -> T {
        self.with_untracked(T::clone)
    }

    pub fn try_get_untracked(self) -> Option<T> {
        Some(self.0.0.try_get_untracked()?.read::<T>().clone())
    }
}

impl<T: Data + Clone> From<Memo<T>> for Signal<T> {
    fn from(memo: Memo<T>) -> Self {
        Self::derive(move || memo.get())
    }
}

/// Runs `work` soon, and again whenever something that it has read changes.
pub fn effect(work: impl FnMut() + 'static) {
    fn start(mut work: Box<dyn FnMut()>) {
        Effect::new(move |_: Option<()>| work());
    }
    start(Box::new(work));
}

/// Runs `work` whenever something changes that `track` reads. What `work` reads does not count.
pub fn on_change(track: impl Fn() + 'static, work: impl Fn() + 'static) {
    fn start(track: Box<dyn Fn()>, work: Box<dyn Fn()>) {
        Effect::watch(track, move |_, _, _| untrack(&work), false);
    }
    start(Box::new(track), Box::new(work));
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use leptos::prelude::{Owner, RwSignal, Set};

    use super::*;

    #[test]
    fn a_memo_passes_on_only_a_changed_value() {
        let owner = Owner::new();
        owner.set();
        let (number, runs) = (RwSignal::new(1), Arc::new(AtomicUsize::new(0)));
        let (is_even, counted) = (Memo::new(move |_| number.get() % 2 == 0), runs.clone());
        let word = Memo::new(move |last: Option<&String>| {
            counted.fetch_add(1, Relaxed);
            format!("{} {}", last.map_or("", String::as_str), is_even.get())
        });
        let after = |next: u32| {
            number.set(next);
            (word.get_untracked(), runs.load(Relaxed))
        };
        assert_eq!([1, 3, 4].map(after), [(" false".into(), 1), (" false".into(), 1), (" false true".into(), 2)]);
    }
}
