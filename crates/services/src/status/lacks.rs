//! What an installation still needs before people depend on it.

use api::status::Lack;
use chrono::TimeDelta;
use model::records::Instant;
use rules::View;
use url::{Host, Url};

use crate::runtime::Node;

/// For a backup that is being written.
const BACKUP_PATIENCE: TimeDelta = TimeDelta::hours(1);

/// Whether a link with this address can work on another machine, and keeps its secret on the way.
fn is_public(url: &Url) -> bool {
    url.scheme() == "https"
        && match url.host() {
            Some(Host::Domain(name)) => name.rsplit('.').next() != Some("localhost"),
            Some(Host::Ipv4(address)) => !address.is_loopback() && !address.is_unspecified(),
            Some(Host::Ipv6(address)) => !address.is_loopback() && !address.is_unspecified(),
            None => false,
        }
}

impl Node {
    pub(super) fn lacks(&self, view: &View, last_backup: Option<Instant>) -> Vec<Lack> {
        let Ok(lacks_second_factors) = view.has_super_without_second_factor() else { return Vec::new() };
        let is_overdue = self.backup_schedule().is_some_and(|schedule| {
            last_backup.is_none_or(|made_at| made_at + schedule.interval + BACKUP_PATIENCE < view.now)
        });
        let all = [
            (Lack::PublicUrl, !is_public(&self.options.public_url)),
            (Lack::MailServer, self.options.smtp.is_none()),
            (Lack::BackupSchedule, self.options.backups.is_none() && !self.is_test_copy),
            (Lack::RecentBackup, is_overdue),
            (Lack::SecondFactors, lacks_second_factors && self.options.password_sign_in),
        ];
        all.into_iter().filter_map(|(lack, is_lacking)| is_lacking.then_some(lack)).collect()
    }
}
