//! Mailing saved reports to their owners.

use std::sync::Arc;

use api::reports::{Download, Period};
use chrono::{Datelike, NaiveDate, Weekday};
use connectors::mail::File;
use model::mail::{Mail, Topic};
use model::records::Instant;
use model::{Language, Permission, Principal, Problem, Result};
use rules::View;
use store::{Job, StoredReport};

use crate::mail::mail_job;
use crate::runtime::{Node, Service};

/// Many mail servers refuse much more, once it is encoded.
const ATTACHMENT_MEGABYTES: usize = 7;

fn next_day(today: NaiveDate, period: Period) -> Option<NaiveDate> {
    today.iter_days().skip(1).find(|day| match period {
        Period::Daily => true,
        Period::Weekly => day.weekday() == Weekday::Mon,
        Period::Monthly => day.day() == 1,
        Period::Quarterly => day.day() == 1 && day.month0().is_multiple_of(3),
    })
}

pub(super) fn next_time(view: &View, period: Option<Period>) -> Option<Instant> {
    next_day(view.today(), period?).map(|day| view.start_of(day))
}

impl Service {
    /// An owner who has left, or is no auditor any more, gets nothing.
    pub(crate) async fn post_due_reports(&self) -> Result {
        let (view, store) = (self.view().await?, &self.node.store);
        for due in store.due_reports(view.now).await? {
            let owner = self.acting_as(Principal::Person(due.person)).view_for(Permission::History).await;
            let topic = Topic::Report { id: due.id.clone(), name: due.details.name.clone() };
            let mail = owner.ok().and_then(|owner| Mail::to(owner.own_person()?, topic));
            let mails: Vec<Job> = mail.iter().map(|mail| mail_job(mail, view.now)).collect();
            store.post_report(&due, next_time(&view, due.details.schedule), &mails).await?;
            self.node.jobs.wake_for(&mails);
        }
        Ok(())
    }
}

impl Node {
    /// Makes a saved report with the rights that its owner has now.
    pub(crate) async fn report_file(self: &Arc<Self>, id: &str, language: Language) -> Result<File> {
        let StoredReport { person, details, .. } = self.store.saved_report(id).await?.ok_or(Problem::NotFound)?;
        let owner = Service { language, ..Service::operator(self).as_job().acting_as(Principal::Person(person)) };
        let mut stream = owner.download_report(Download { search: details.search, format: details.format }).await?;
        let mut bytes = Vec::new();
        while let Some(chunk) = stream.next().await? {
            bytes.extend(chunk);
            Problem::ReportTooLargeToMail { megabytes: ATTACHMENT_MEGABYTES }
                .when(bytes.len() > ATTACHMENT_MEGABYTES << 20)?;
        }
        Ok(File { name: stream.file_name, content_type: stream.content_type, bytes })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_period_begins_after_today() {
        let next = |period| next_day("2030-04-01".parse().unwrap(), period).unwrap().to_string();
        let periods = [Period::Daily, Period::Weekly, Period::Monthly, Period::Quarterly];
        assert_eq!(periods.map(next), ["2030-04-02", "2030-04-08", "2030-05-01", "2030-07-01"]);
    }
}
