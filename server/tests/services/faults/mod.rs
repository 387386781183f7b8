//! Faults that Rolebook must survive. `scripts/test faults` runs these tests at their full size.

mod bodies;
mod full_disk;
mod kills;
pub mod races;
mod texts;

fn sized<T>(quick: T, full: T) -> T {
    if std::env::var_os("FULL_SIZE").is_some() { full } else { quick }
}
