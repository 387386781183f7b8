//! The LDAP service, as the `ldap3` client sees it.

mod binding;
mod searching;

use ldap3::{Ldap, LdapConnAsync, Scope, SearchEntry};
use model::records::RoleId;
use protocols::LdapService;
use tokio::net::TcpListener;

use crate::support::*;

const BASE: &str = "dc=rolebook";
const ANNA: &str = "uid=anna,ou=people,dc=rolebook";
const READ: &str = "cn=read,ou=groups,dc=rolebook";

/// Anna holds `read`, which the client requires. Ben holds nothing.
struct Served {
    world: World,
    erp: Application,
    anna: Persona,
    read: RoleId,
    address: String,
}

impl Served {
    async fn new() -> Self {
        Self::limited(|service| service).await
    }

    async fn limited(limits: impl FnOnce(LdapService) -> LdapService) -> Self {
        let (world, listener) = (World::new().await, TcpListener::bind("127.0.0.1:0").await.unwrap());
        let address = listener.local_addr().unwrap().to_string();
        tokio::spawn(limits(LdapService::new(world.node.clone(), world.options.ldap.clone().unwrap())).serve(listener));
        let (erp, read) =
            (world.client("erp", json!({"requires_role": true})).await, world.role("read", json!({})).await);
        let anna = world.member("anna", &[FINANCE]).await;
        world.admin.grant(anna.lmid, read).await.ok();
        world.member("ben", &[]).await;
        Self { world, erp, anna, read, address }
    }

    async fn connect(&self) -> Ldap {
        let (connection, ldap) = LdapConnAsync::new(&format!("ldap://{}", self.address)).await.unwrap();
        tokio::spawn(connection.drive());
        ldap
    }

    async fn client(&self) -> Ldap {
        let (mut ldap, values) =
            (self.connect().await, self.world.admin.on("clients/get", &self.erp.id).await.ok()["ldap"].take());
        assert_eq!(bind(&mut ldap, values["bind_name"].as_str().unwrap(), self.erp.secret.as_str().unwrap()).await, 0);
        ldap
    }
}

async fn bind(ldap: &mut Ldap, name: &str, password: &str) -> u32 {
    ldap.simple_bind(name, password).await.unwrap().rc
}

async fn search(ldap: &mut Ldap, base: &str, scope: Scope, filter: &str, attributes: &str) -> (Vec<SearchEntry>, u32) {
    let found = ldap.search(base, scope, filter, attributes.split_whitespace().collect::<Vec<_>>()).await.unwrap();
    (found.0.into_iter().map(SearchEntry::construct).collect(), found.1.rc)
}

/// The first part of each name that a search of the whole tree finds.
async fn names(ldap: &mut Ldap, filter: &str) -> Vec<String> {
    let (entries, code) = search(ldap, BASE, Scope::Subtree, filter, "1.1").await;
    assert!(code == 0 && entries.iter().all(|entry| entry.attrs.is_empty()), "{filter}: {code}");
    entries.iter().map(|entry| entry.dn.split(',').next().unwrap().to_owned()).collect()
}
