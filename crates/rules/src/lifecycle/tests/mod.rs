mod dates;
mod managers;
mod role_check;
mod upcoming;

use model::Principal;
use model::source_records::SourceRecord;

use crate::testing::*;

fn reason(world: &World, person: Lmid) -> Option<InactiveReason> {
    world.admin.view().inactive_reason(&world.admin.open(person).unwrap())
}

/// Delivers `anna` from the source `hr`, with these of her details.
fn deliver(world: &World, unit: &str, details: Value, enabled: Option<bool>) -> Lmid {
    let mut record = SourceRecord { enabled, ..source_record("anna", "anna", unit) };
    record.details = parsed(merged(json!(record.details), details));
    world.act_as(Principal::Source(world.source("hr")), |transaction| transaction.import_person(record)).unwrap();
    world.admin.view().directory.account("anna").unwrap()
}
