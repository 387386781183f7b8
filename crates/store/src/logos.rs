//! The logos of tenants. They are kept apart from the directory, so that neither memory nor the history holds them.

use model::records::TenantId;

use crate::{Store, StoreResult, rows};

impl Store {
    /// In Base64.
    pub async fn logo(&self, tenant: TenantId) -> StoreResult<Option<String>> {
        self.fetch("RETURN $logo.content", [("logo", rows::link("logo", i64::from(tenant.0)))]).await
    }
}
