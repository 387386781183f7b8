//! Accepting LDAP connections. One port takes both ldaps and StartTLS, which their first byte tells apart.

mod connection;
mod searching;

use std::io::Write;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use connection::Connection;
use formats::ldap::{Failure, ResultCode};
use services::{LdapOptions, LdapSession, Node};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};

use crate::tls::Tls;

const ACCEPT_PAUSE: Duration = Duration::from_millis(100);
const TLS_HANDSHAKE: u8 = 0x16;

#[derive(Clone)]
pub struct LdapService {
    pub node: Arc<Node>,
    pub options: Arc<LdapOptions>,
    pub tls: Option<Tls>,
    /// Takes passwords without TLS from other addresses than the loopback too.
    pub allows_plain: bool,
    /// For each port.
    pub connection_limit: usize,
    /// How long a connection may stay without being bound.
    pub unbound_limit: Duration,
    /// How long a bound one may stay without a request.
    pub idle_limit: Duration,
}

impl LdapService {
    /// With the usual limits, and without TLS.
    pub fn new(node: Arc<Node>, options: LdapOptions) -> Self {
        let (unbound_limit, idle_limit) = (Duration::from_secs(30), Duration::from_hours(2));
        Self {
            node,
            options: options.into(),
            tls: None,
            allows_plain: false,
            connection_limit: 2000,
            unbound_limit,
            idle_limit,
        }
    }

    /// Serves until the future is dropped, which closes every connection.
    pub async fn serve(self, listener: TcpListener) {
        let mut connections = JoinSet::new();
        loop {
            let Ok((stream, peer)) = listener.accept().await else {
                // Running out of descriptors is the usual cause.
                sleep(ACCEPT_PAUSE).await;
                continue;
            };
            while connections.try_join_next().is_some() {}
            if connections.len() < self.connection_limit {
                connections.spawn(self.clone().converse(stream, peer));
            } else {
                let mut notice = Vec::new();
                Failure::new(ResultCode::Busy, "There are too many connections.").write_as_notice(&mut notice);
                // The socket's buffer is empty, so this does not wait.
                stream.into_std().and_then(|mut stream| stream.write(&notice)).ok();
            }
        }
    }

    async fn converse(self, mut stream: TcpStream, peer: SocketAddr) -> Option<()> {
        stream.set_nodelay(true).ok()?;
        let mut first = [0];
        timeout(self.unbound_limit, stream.peek(&mut first)).await.ok()?.ok()?;
        let session = || LdapSession::new(self.node.clone(), self.options.clone(), peer.ip(), self.tls.is_some());
        if first != [TLS_HANDSHAKE] {
            let takes_passwords = self.allows_plain || peer.ip().to_canonical().is_loopback();
            Connection::plain(&self, session(), &mut stream, takes_passwords).until_start_of_tls().await?;
        }
        // Nothing from before the handshake carries over, since anyone on the way could have sent it.
        let stream = self.tls.as_ref()?.accept(stream).await?;
        Connection::encrypted(&self, session(), stream).until_start_of_tls().await
    }
}
