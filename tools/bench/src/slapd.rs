//! Debian's OpenLDAP, set up as well as it can be for these searches.

use std::net::TcpListener;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use ldap3::asn1::{parse_tag, parse_uint};
use ldap3::controls::RawControl;
use ldap3::{LdapConn, Scope, SearchEntry};

use crate::people::SUFFIX;
use crate::process::Process;
use crate::timing::timed;
use crate::{Found, PAGE};

pub const PASSWORD: &str = "benchmark";
const SORT_REQUEST: &str = "1.2.840.113556.1.4.473";
const PAGE_REQUEST: &str = "2.16.840.1.113730.3.4.9";
const PAGE_RESPONSE: &str = "2.16.840.1.113730.3.4.10";

pub struct Slapd {
    pub process: Process,
    pub url: String,
}

/// Encodes a BER element whose length fits the short form.
fn element(tag: u8, content: &[u8]) -> Vec<u8> {
    [&[tag, content.len() as u8], content].concat()
}

fn controls() -> Vec<RawControl> {
    let key = element(0x30, &[element(0x04, b"displayName"), element(0x80, b"caseIgnoreOrderingMatch")].concat());
    let integer = |value: u8| element(0x02, &[value]);
    let page = [integer(0), integer(PAGE as u8 - 1), element(0xA0, &[integer(1), integer(0)].concat())].concat();
    let control = |(name, value): (&str, Vec<u8>)| RawControl {
        ctype: name.to_owned(),
        crit: true,
        val: Some(element(0x30, &value)),
    };
    [(SORT_REQUEST, key), (PAGE_REQUEST, page)].map(control).into()
}

impl Slapd {
    /// Starts slapd, after loading `file` with `slapadd` if one is given.
    pub fn start(folder: &Path, file: Option<&Path>) -> Result<Self> {
        let (data, settings) = (folder.join("slapd"), folder.join("slapd.conf"));
        std::fs::create_dir(&data)?;
        let schemas = ["core", "cosine", "inetorgperson"]
            .map(|name| format!("include /etc/ldap/schema/{name}.schema\n"))
            .concat();
        std::fs::write(
            &settings,
            format!(
                "{schemas}modulepath /usr/lib/ldap\nmoduleload back_mdb\nmoduleload sssvlv\nsizelimit unlimited\nloglevel 0\nsortvals member\n\
                 database mdb\nmaxsize 17179869184\nsuffix {SUFFIX}\nrootdn cn=admin,{SUFFIX}\nrootpw {PASSWORD}\ndirectory {data:?}\n\
                 index objectClass,uid,mail eq\nindex description sub\noverlay sssvlv\n"
            ),
        )?;
        if let Some(file) = file {
            let loaded =
                Command::new("/usr/sbin/slapadd").args(["-q", "-f"]).arg(&settings).arg("-l").arg(file).status()?;
            ensure!(loaded.success(), "slapadd failed");
        }
        let url = format!("ldap://{}", TcpListener::bind("127.0.0.1:0")?.local_addr()?);
        let child = Command::new("/usr/sbin/slapd").args(["-d", "0", "-h", &url, "-f"]).arg(settings).spawn();
        let slapd = Self { process: Process(child.context("cannot start slapd")?), url };
        for _ in 0..100 {
            if slapd.connect().is_ok() {
                return Ok(slapd);
            }
            std::thread::sleep(Duration::from_millis(100));
        }
        bail!("slapd does not answer")
    }

    pub fn connect(&self) -> Result<LdapConn> {
        let mut connection = LdapConn::new(&self.url)?;
        connection.simple_bind(&format!("cn=admin,{SUFFIX}"), PASSWORD)?.success()?;
        Ok(connection)
    }

    pub fn add(&self, file: &Path) -> Result<()> {
        let mut command = Command::new("ldapadd");
        command.args(["-x", "-H", &self.url, "-D", &format!("cn=admin,{SUFFIX}"), "-w", PASSWORD, "-f"]).arg(file);
        ensure!(command.stdout(Stdio::null()).status()?.success(), "ldapadd failed");
        Ok(())
    }

    /// Each search uses a new connection, opened before timing starts, since slapd keeps every sorted list until its
    /// connection closes.
    pub fn search(&self, base: &str, text: &str) -> Result<(f64, Found)> {
        let words: String = text.split_whitespace().map(|word| format!("(description=*{word}*)")).collect();
        let (mut connection, filter) = (self.connect()?, format!("(&(objectClass=inetOrgPerson){words})"));
        let attributes = ["displayName", "givenName", "sn", "uid", "mail"];
        let (seconds, (entries, result)) = timed(|| {
            Ok(connection.with_controls(controls()).search(base, Scope::Subtree, &filter, attributes)?.success()?)
        })?;
        connection.unbind()?;
        let total = || {
            let answer = result.ctrls.iter().find(|control| control.1.ctype == PAGE_RESPONSE)?.1.val.as_ref()?;
            let count = parse_tag(answer).ok()?.1.expect_constructed()?.into_iter().nth(1)?.expect_primitive()?;
            Some(parse_uint(&count).ok()?.1)
        };
        let names =
            entries.into_iter().filter_map(|entry| SearchEntry::construct(entry).attrs.remove("displayName")?.pop());
        Ok((seconds, Found { total: total().unwrap_or(0), names: names.collect() }))
    }
}
