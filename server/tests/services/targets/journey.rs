//! A joiner's way through a real directory, whichever kind it is.

use ldap3::{Ldap, LdapConnAsync, LdapConnSettings, Mod, Scope, SearchEntry};

use super::authority::Authority;
use super::*;

/// The directory as its own administrator sees it.
pub struct Server {
    pub url: String,
    pub authority: Authority,
    pub base: String,
    pub login: String,
    pub password: String,
    pub name_attribute: &'static str,
}

impl Server {
    pub async fn bind(&self, name: &str, password: &str) -> Option<Ldap> {
        let settings = LdapConnSettings::new().set_config(self.authority.client_settings());
        let (connection, mut ldap) = LdapConnAsync::with_settings(settings, &self.url).await.ok()?;
        tokio::spawn(connection.drive());
        (ldap.simple_bind(name, password).await.ok()?.rc == 0).then_some(ldap)
    }

    pub async fn admin(&self) -> Ldap {
        self.bind(&self.login, &self.password).await.unwrap()
    }

    pub async fn entry(&self, filter: &str) -> Option<SearchEntry> {
        let attributes = ["*", "entryUUID", "pwdAccountLockedTime"];
        let (mut found, _) =
            self.admin().await.search(&self.base, Scope::Subtree, filter, attributes).await.unwrap().success().unwrap();
        assert!(found.len() <= 1, "{filter}");
        found.pop().map(SearchEntry::construct)
    }

    pub async fn account(&self, name: &str) -> SearchEntry {
        self.entry(&format!("({}={name})", self.name_attribute)).await.unwrap_or_else(|| panic!("there is no {name}"))
    }

    pub async fn members(&self, group: &str) -> Vec<String> {
        let mut members =
            self.entry(&format!("(cn={group})")).await.unwrap().attrs.remove("member").unwrap_or_default();
        members.retain(|member| !member.is_empty());
        members.sort();
        members
    }

    pub fn details(&self, kind: &str) -> Value {
        json!({"kind": kind, "url": self.url, "base": self.base, "bind_name": self.login, "authority": self.authority.own})
    }
}

pub async fn from_joining_to_erasure(server: &Server, details: Value) {
    const OWN_PASSWORD: &str = "Tr0ub4dor&3 für später";
    let world = World::new().await.with_keys(&["a key"]).await;
    let details = merged(details, json!({"follows_units": true, "passes_passwords": true}));
    let setup = Setup::draft(world, details, &server.password).await;
    let (world, admin) = (&setup.world, &setup.world.admin);
    admin.edit("organizations", FINANCE, json!({"name": "R+D, Nord"})).await.ok();
    let auditor = world.role("auditor", json!({})).await;
    let same_name = json!({"first_name": "Anna", "last_name": "Müller", "telephone": "+49 30 1"});
    let anna = setup.hire_as("anna", FINANCE, merged(same_name.clone(), json!({"email": "anna@example.org"}))).await;
    let twin = setup.hire_as("anna@retail", FINANCE, same_name).await;
    setup.on("test").await.ok();
    assert_eq!(setup.reconcile().await["counts"]["missing"], 2);
    setup.activate().await;
    let (first, second) = (server.account("anna").await, server.account("anna2").await);
    assert!(first.dn.to_lowercase().contains(" nord,ou=freight,ou=group,"), "{}", first.dn);
    assert_eq!(server.members("clerk").await.len(), 2);
    assert!(server.bind(&first.dn, OWN_PASSWORD).await.is_none());
    admin.set_password(anna, OWN_PASSWORD).await.ok();
    setup.settle().await;
    assert!(server.bind(&first.dn, OWN_PASSWORD).await.is_some());

    setup.change(anna, json!({"username": "berg", "last_name": "Berg, Dr. + Co", "email": ""})).await;
    admin.join(anna, STORES).await.ok();
    admin.leave(anna, FINANCE).await.ok();
    admin.on("users/erase", twin).await.ok();
    setup.settle().await;
    let moved = server.account("berg").await;
    assert!(
        moved.dn.to_lowercase().contains(",ou=stores,ou=retail,") && !moved.attrs.contains_key("mail"),
        "{moved:?}"
    );
    assert_eq!(
        (moved.attrs.get("entryUUID"), moved.bin_attrs.get("objectGUID")),
        (first.attrs.get("entryUUID"), first.bin_attrs.get("objectGUID"))
    );
    assert_eq!(server.members("clerk").await, [moved.dn.as_str()]);
    assert!(server.entry(&format!("({}=anna2)", server.name_attribute)).await.is_none(), "{}", second.dn);

    let group = server.entry("(cn=auditor)").await.unwrap().dn;
    server
        .admin()
        .await
        .modify(&group, vec![Mod::Add("member", [moved.dn.as_str()].into())])
        .await
        .unwrap()
        .success()
        .unwrap();
    assert_eq!(
        setup.reconcile().await["counts"],
        json!({"as_due": 1, "membership_as_due": 1, "unknown_membership": 1})
    );
    assert_eq!(setup.findings("unknown_membership").await["items"][0]["role"]["id"], auditor.to_string());
    setup.resolve("unknown_membership", "remove").await.ok();
    // Someone moves the account there, and then a role is withdrawn here.
    admin.grant(anna, auditor).await.ok();
    setup.settle().await;
    let own_name = server.entry("(sn=Berg*)").await.unwrap().dn;
    let own_name = &own_name[..own_name.to_lowercase().find(",ou=").unwrap()];
    server.admin().await.modifydn(&moved.dn, own_name, true, Some(&server.base)).await.unwrap().success().unwrap();
    admin.withdraw(anna, auditor).await.ok();
    setup.settle().await;
    assert_eq!(server.members("auditor").await, [""; 0]);
    // Adding a member twice is no failure.
    setup.call("run", json!({"person": anna})).await.ok();
    admin.edit("roles", setup.role, json!({"technical_name": "teller"})).await.ok();

    assert!(server.bind(&moved.dn, OWN_PASSWORD).await.is_some());
    admin.on("users/disable", anna).await.ok();
    setup.settle().await;
    assert!(server.bind(&server.account("berg").await.dn, OWN_PASSWORD).await.is_none());
    assert_eq!((server.members("teller").await, server.members("auditor").await), (vec![], vec![]));
    assert_eq!(setup.reconcile().await["counts"], json!({"as_due": 1}));

    admin.on("users/enable", anna).await.ok();
    admin.set_password(anna, OWN_PASSWORD).await.ok();
    setup.settle().await;
    assert!(server.bind(&moved.dn, OWN_PASSWORD).await.is_some());
    assert_eq!(setup.reconcile().await["counts"], json!({"as_due": 1, "membership_as_due": 1}));
}
