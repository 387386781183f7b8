//! Approving and lifting a person's exceptions.

use api::exceptions::*;
use async_trait::async_trait;
use model::Result;
use model::records::Kind;

use crate::runtime::{Operation, Service};

#[async_trait]
impl Exceptions for Service {
    async fn approve(&self, NewException { person, role, details }: NewException) -> Result {
        let operation = Operation::on("exceptions/approve", Kind::Person, person).with_role(Some(role));
        self.write_with_reason(operation, details.reason.clone(), |transaction| {
            transaction.approve_exception(person, role, details.clone())
        })
        .await
    }

    async fn lift(&self, ExclusionKey { person, assignment }: ExclusionKey) -> Result {
        self.write_idempotent(Operation::on("exceptions/lift", Kind::Person, person), |transaction| {
            transaction.lift_exclusion(person, assignment)
        })
        .await
    }
}
