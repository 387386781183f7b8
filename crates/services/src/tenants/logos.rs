//! A tenant's logo, which sign-in pages show beside its name.

use api::tenants::LOGO_PATH;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use model::records::{Client, LOGO_KILOBYTES_LIMIT, Tenant, TenantId};
use model::{Problem, Result};

use crate::secrets::digest_of_bytes;
use crate::sign_in::RequestContext;

/// By the content, whatever the file was called.
fn media_type(bytes: &[u8]) -> Option<&'static str> {
    let text = || formats::import::decode_text(bytes);
    match bytes {
        [0x89, b'P', b'N', b'G', ..] => Some("image/png"),
        [0xFF, 0xD8, 0xFF, ..] => Some("image/jpeg"),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Some("image/webp"),
        _ => (text().trim_start().starts_with('<') && text().contains("<svg")).then_some("image/svg+xml"),
    }
}

/// Returns the logo's hash, and the logo.
pub(super) fn checked(logo: &str) -> Result<(String, String)> {
    let is_fit = |bytes: &Vec<u8>| bytes.len() <= LOGO_KILOBYTES_LIMIT * 1024 && media_type(bytes).is_some();
    let bytes = STANDARD.decode(logo).ok().filter(is_fit).ok_or(Problem::NotALogo)?;
    Ok((digest_of_bytes(&bytes).chars().take(16).collect(), logo.to_owned()))
}

/// The hash makes browsers load a new logo.
pub(super) fn path(tenant: &Tenant) -> Option<String> {
    (!tenant.logo.is_empty()).then(|| format!("{LOGO_PATH}{}?{}", tenant.id, tenant.logo))
}

impl RequestContext {
    /// The tenant's name, and the path of its logo.
    pub async fn branding(&self, client: Option<&Client>) -> Result<Option<(String, Option<String>)>> {
        let view = self.anonymous().view().await?;
        Ok(view.tenant_of_sign_in(client).map(|tenant| (tenant.details.name.clone(), path(tenant))))
    }

    /// Its media type and its content.
    pub async fn logo(&self, tenant: TenantId) -> Result<Option<(&'static str, Vec<u8>)>> {
        let bytes = self.node.store.logo(tenant).await?.and_then(|logo| STANDARD.decode(logo).ok());
        Ok(bytes.and_then(|bytes| Some((media_type(&bytes)?, bytes))))
    }
}
