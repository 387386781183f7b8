//! The brake on mass removals: five within a day always pass, and so does a tenth of the target's accounts.

use chrono::TimeDelta;
use model::accounts::{Removals, TargetHealth};
use model::records::Instant;

const ALWAYS: usize = 5;
const WINDOW: TimeDelta = TimeDelta::hours(24);
const SLICE: TimeDelta = TimeDelta::minutes(15);

/// Counts a removal, unless it has to wait for a confirmation. One that was made by hand never waits.
pub fn admit_removal(health: &mut TargetHealth, is_by_hand: bool, now: Instant) -> bool {
    health.removals.retain(|slice| now < slice.since + SLICE + WINDOW);
    // The accounts that were disabled within the day still count, or each removal would lower the limit.
    let accounts = health.removals.iter().map(|slice| slice.accounts).fold(health.enabled_accounts, usize::max);
    let so_far: usize = health.removals.iter().map(|slice| slice.count).sum();
    if !is_by_hand && so_far >= ALWAYS.max(accounts / 10) {
        return false;
    }
    match health.removals.last_mut().filter(|slice| now < slice.since + SLICE) {
        Some(slice) => slice.count += 1,
        None => health.removals.push(Removals { since: now, count: 1, accounts: health.enabled_accounts }),
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of `count` removals pass, if one comes every `minutes`.
    fn admitted(accounts: usize, count: i64, minutes: i64, is_by_hand: bool) -> usize {
        let mut health = TargetHealth { enabled_accounts: accounts, ..TargetHealth::default() };
        for number in 0..count {
            let now = Instant::default() + TimeDelta::minutes(number * minutes);
            health.enabled_accounts -= usize::from(admit_removal(&mut health, is_by_hand, now));
        }
        accounts - health.enabled_accounts
    }

    #[test]
    fn five_or_a_tenth_pass_in_a_day_however_slowly_they_come() {
        assert_eq!(admitted(8, 8, 0, false), 5);
        assert_eq!(admitted(200, 50, 0, false), 20);
        assert_eq!(admitted(200, 48, 30, false), 20);
        assert_eq!(admitted(200, 20, 300, false), 20);
        assert_eq!(admitted(200, 50, 0, true), 50);
    }
}
