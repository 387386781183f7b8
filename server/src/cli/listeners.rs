//! The ports of `rolebook serve`.

use std::net::SocketAddr;
use std::sync::Arc;

use protocols::{LdapService, Tls};
use services::{LdapOptions, Node};
use tokio::net::TcpListener;
use tokio::task::JoinSet;

use super::settings::own_url;
use super::{Failure, Settings};

/// Programs expect StartTLS on this port.
const PLAIN_LDAP_PORT: u16 = 389;

pub struct Listeners {
    http: TcpListener,
    ldap: Vec<TcpListener>,
    tls: Option<Tls>,
}

async fn listen(address: SocketAddr) -> Result<TcpListener, Failure> {
    TcpListener::bind(address).await.map_err(Failure::during(format!("listen on {address}")))
}

impl Listeners {
    pub async fn bind(settings: &Settings) -> Result<Self, Failure> {
        let tls = settings.tls_files.as_ref().map(|(certificate, key)| Tls::from_files(certificate, key));
        let (tls, mut ldap) = (tls.transpose().map_err(Failure::Failed)?, Vec::new());
        for address in &settings.ldap.addresses {
            ldap.push(listen(*address).await?);
        }
        Ok(Self { http: listen(settings.listen).await?, ldap, tls })
    }

    /// Fills in the addresses, whose ports the system may only now have chosen.
    pub fn complete(&self, settings: &mut Settings) -> Result<(), Failure> {
        let own = own_url(self.http.local_addr()?, self.tls.is_some());
        settings.node.public_url = settings.public_url.clone().map_or(own, Ok).map_err(Failure::Usage)?;
        let Some(address) = self.ldap.first().map(TcpListener::local_addr).transpose()? else { return Ok(()) };
        let scheme = if self.tls.is_some() && address.port() != PLAIN_LDAP_PORT { "ldaps" } else { "ldap" };
        let public_host = settings.public_url.as_ref().and_then(|url| url.host_str());
        let url = match public_host.filter(|_| self.tls.is_some() || !address.ip().is_loopback()) {
            Some(host) => format!("{scheme}://{host}:{}", address.port()),
            None => format!("{scheme}://{address}"),
        };
        settings.node.ldap = Some(LdapOptions { url, base: settings.ldap.base.clone() });
        Ok(())
    }

    /// Serves LDAP until the returned set is dropped, and hands back the rest.
    pub fn start_ldap(self, node: &Arc<Node>, settings: &Settings) -> (TcpListener, Option<Tls>, JoinSet<()>) {
        let service = |options: &LdapOptions| LdapService {
            tls: self.tls.clone(),
            allows_plain: settings.ldap.allows_plain,
            ..LdapService::new(node.clone(), options.clone())
        };
        let services = settings.node.ldap.iter().map(service).cycle();
        let tasks = services.zip(self.ldap).map(|(service, listener)| service.serve(listener)).collect();
        (self.http, self.tls, tasks)
    }
}
