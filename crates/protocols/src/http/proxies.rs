//! Finds the client's address behind reverse proxies.

use std::net::{IpAddr, SocketAddr};

use axum::http::HeaderMap;
use ipnet::IpNet;

pub fn is_trusted(proxies: &[IpNet], address: IpAddr) -> bool {
    proxies.iter().any(|network| network.contains(&address.to_canonical()))
}

/// Each proxy appends its peer to `X-Forwarded-For`. The client is therefore the first address, counting from the end,
/// that is not a trusted proxy.
pub fn client(proxies: &[IpNet], peer: IpAddr, headers: &HeaderMap) -> IpAddr {
    let lines = headers.get_all("x-forwarded-for").iter();
    let mut named = lines.flat_map(|line| line.as_bytes().split(|byte| *byte == b',')).rev().map(address);
    let mut client = peer;
    while is_trusted(proxies, client)
        && let Some(Some(earlier)) = named.next()
    {
        client = earlier;
    }
    client
}

/// Some proxies add the port.
fn address(entry: &[u8]) -> Option<IpAddr> {
    let text = std::str::from_utf8(entry).ok()?.trim();
    text.parse::<SocketAddr>().map(|with_port| with_port.ip()).or_else(|_| text.trim_matches(['[', ']']).parse()).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn believes_only_what_trusted_proxies_added() {
        let proxies = ["10.0.0.0/24".parse().unwrap()];
        for (peer, lines, expected) in [
            ("192.0.2.1", &["203.0.113.9"][..], "192.0.2.1"),
            ("10.0.0.1", &[], "10.0.0.1"),
            ("10.0.0.1", &["198.51.100.1, 203.0.113.9"], "203.0.113.9"),
            ("10.0.0.1", &["198.51.100.1", "203.0.113.9:4711,10.0.0.2"], "203.0.113.9"),
            ("::ffff:10.0.0.1", &["garbage, [2001:db8::1]:80"], "2001:db8::1"),
            ("10.0.0.1", &["198.51.100.1, unknown"], "10.0.0.1"),
        ] {
            let headers =
                lines.iter().map(|line| ("x-forwarded-for".parse().unwrap(), line.parse().unwrap())).collect();
            assert_eq!(client(&proxies, peer.parse().unwrap(), &headers).to_string(), expected, "{lines:?}");
        }
    }
}
