//! A stand-in for Active Directory with the limits that Windows has and Samba lacks.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};

use ldap3::controls::{PagedResults, RawControl};
use model::distinguished_name::{key, parse};
use rasn::types::{OctetString, SetOf};
use rasn_ldap::*;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::authority::Authority;
use crate::support::{Value, json};

pub const BASE: &str = "OU=Staff,DC=ad,DC=test";
const ROOT: &str = "DC=ad,DC=test";
const PAGING: &str = "1.2.840.113556.1.4.319";

/// By attribute names in lower case. `dn` holds the entry's name.
pub type Entry = BTreeMap<String, Vec<Vec<u8>>>;

#[derive(Default)]
pub struct Contents {
    pub entries: BTreeMap<String, Entry>,
    /// Ends the connection, without an answer, after it has made this many more changes.
    pub changes_until_crash: Option<usize>,
    /// Ends the connection in place of answering this search from now.
    pub pages_until_crash: Option<usize>,
}

pub struct StrictDirectory {
    pub details: Value,
    contents: Arc<Mutex<Contents>>,
}

fn key_of(name: &str) -> String {
    key(&parse(name).unwrap())
}

pub fn text(entry: &Entry, attribute: &str) -> String {
    entry
        .get(attribute)
        .and_then(|values| values.first())
        .map(|value| String::from_utf8_lossy(value).into())
        .unwrap_or_default()
}

impl StrictDirectory {
    pub async fn start() -> Self {
        let (authority, contents) = (Authority::new(), Arc::<Mutex<Contents>>::default());
        let (listener, acceptor) = (tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap(), authority.acceptor());
        let url = format!("ldaps://{}", listener.local_addr().unwrap());
        let details = json!({"kind": "active_directory", "url": url, "base": BASE, "bind_name": "sync@ad.test", "authority": authority.own});
        let own = Self { details, contents: contents.clone() };
        own.put("", &[("namingcontexts", ROOT)]);
        [ROOT, BASE].iter().for_each(|name| own.put(name, &[]));
        tokio::spawn(async move {
            loop {
                let (socket, _) = listener.accept().await.unwrap();
                socket.set_nodelay(true).unwrap();
                tokio::spawn(converse(acceptor.accept(socket).await.unwrap(), contents.clone()));
            }
        });
        own
    }

    pub fn lock(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap()
    }

    pub fn put(&self, name: &str, values: &[(&str, &str)]) {
        let mut entry = new_entry(name);
        values
            .iter()
            .for_each(|(attribute, value)| entry.entry((*attribute).into()).or_default().push(value.as_bytes().into()));
        self.lock().entries.insert(key_of(name), entry);
    }

    pub fn all(&self, attribute: &str, value: &str) -> Vec<Entry> {
        self.lock().entries.values().filter(|entry| text(entry, attribute) == value).cloned().collect()
    }
}

fn new_entry(name: &str) -> Entry {
    let values = [
        ("dn", name.into()),
        ("objectguid", rand::random::<[u8; 16]>().into()),
        ("objectclass", "top".into()),
        ("pwdlastset", "0".into()),
    ];
    values.map(|(attribute, value): (&str, Vec<u8>)| (attribute.to_owned(), vec![value])).into()
}

async fn converse(mut stream: impl AsyncReadExt + AsyncWriteExt + Unpin, contents: Arc<Mutex<Contents>>) -> Option<()> {
    loop {
        let mut bytes = vec![stream.read_u8().await.ok()?, stream.read_u8().await.ok()?];
        let mut length = usize::from(bytes[1]);
        if length > 127 {
            length = 0;
            for _ in 128..bytes[1] {
                bytes.push(stream.read_u8().await.ok()?);
                length = length << 8 | usize::from(*bytes.last()?);
            }
        }
        let start = bytes.len();
        bytes.resize(start + length, 0);
        stream.read_exact(&mut bytes[start..]).await.ok()?;
        let answers = contents.lock().unwrap().answer(rasn::ber::decode(&bytes).unwrap())?;
        stream
            .write_all(&answers.iter().flat_map(|answer| rasn::ber::encode(answer).unwrap()).collect::<Vec<u8>>())
            .await
            .ok()?;
        stream.flush().await.ok()?;
    }
}

fn matches(entry: &Entry, filter: &Filter) -> bool {
    match filter {
        Filter::And(all) => all.to_vec().into_iter().all(|filter| matches(entry, filter)),
        Filter::Or(any) => any.to_vec().into_iter().any(|filter| matches(entry, filter)),
        Filter::Not(filter) => !matches(entry, filter),
        Filter::Present(attribute) => entry.contains_key(&attribute.to_lowercase()),
        Filter::EqualityMatch(test) => entry
            .get(&test.attribute_desc.to_lowercase())
            .into_iter()
            .flatten()
            .any(|value| value.eq_ignore_ascii_case(&test.assertion_value)),
        other => panic!("{other:?}"),
    }
}

fn shown(entry: &Entry, wanted: &[LdapString]) -> ProtocolOp {
    let all = entry.keys().filter(|name| *name != "dn").map(|name| LdapString::from(name.clone()));
    let wanted: Vec<LdapString> =
        if wanted.iter().any(|name| name.as_str() == "*") { all.collect() } else { wanted.to_vec() };
    let attribute = |wanted: &LdapString| {
        let lower = wanted.to_lowercase();
        let (name, range) = lower.split_once(";range=").unwrap_or((&lower, "0-*"));
        let (all, from) = (entry.get(name)?, range.trim_end_matches("-*").parse::<usize>().unwrap());
        let name = match all.len() {
            ..=1500 => name.to_owned(),
            count if count <= from + 1500 => format!("{name};range={from}-*"),
            _ => format!("{name};range={from}-{}", from + 1499),
        };
        let values = all.iter().skip(from).take(1500).map(|value| OctetString::from(value.clone()));
        Some(PartialAttribute::new(name.into(), SetOf::from_vec(values.collect())))
    };
    ProtocolOp::SearchResEntry(SearchResultEntry::new(
        text(entry, "dn").into(),
        wanted.iter().filter_map(attribute).collect(),
    ))
}

fn bytes_of(values: &SetOf<OctetString>) -> Vec<Vec<u8>> {
    values.to_vec().into_iter().map(|value| value.to_vec()).collect()
}

impl Contents {
    fn answer(&mut self, request: LdapMessage) -> Option<Vec<LdapMessage>> {
        let result = |outcome: Result<(), ResultCode>| {
            LdapResult::new(outcome.err().unwrap_or(ResultCode::Success), "".into(), "".into())
        };
        let answer = match &request.protocol_op {
            ProtocolOp::SearchRequest(search) => {
                let has_crashed = self.pages_until_crash.take_if(|left| *left == 1).is_some();
                self.pages_until_crash.iter_mut().for_each(|left| *left -= 1);
                return (!has_crashed).then(|| self.search(&request, search));
            }
            ProtocolOp::BindRequest(_) => {
                let bound = BindResponse::new(ResultCode::Success, "".into(), "".into(), None, None);
                return Some(vec![LdapMessage::new(request.message_id, ProtocolOp::BindResponse(bound))]);
            }
            ProtocolOp::AddRequest(add) => {
                let mut entry = new_entry(&add.entry);
                entry.extend(
                    add.attributes.iter().map(|attribute| (attribute.r#type.to_lowercase(), bytes_of(&attribute.vals))),
                );
                ProtocolOp::AddResponse(AddResponse(result(self.store(None, entry))))
            }
            ProtocolOp::ModifyRequest(modify) => {
                ProtocolOp::ModifyResponse(ModifyResponse(result(self.modify(modify))))
            }
            _ => return None,
        };
        let has_crashed = self.changes_until_crash.take_if(|left| *left == 1).is_some();
        self.changes_until_crash.iter_mut().for_each(|left| *left -= 1);
        (!has_crashed).then(|| vec![LdapMessage::new(request.message_id, answer)])
    }

    fn search(&self, request: &LdapMessage, search: &SearchRequest) -> Vec<LdapMessage> {
        let (base, is_one) = (key_of(&search.base_object), search.scope == SearchRequestScope::BaseObject);
        let is_within = |name: &String| if is_one { *name == base } else { name.ends_with(&base) };
        let found = self.entries.iter().filter(|(name, entry)| is_within(name) && matches(entry, &search.filter));
        let paging = request.controls.iter().flatten().find(|control| *control.control_type == *PAGING.as_bytes()).map(
            |control| {
                RawControl {
                    ctype: PAGING.into(),
                    crit: false,
                    val: control.control_value.as_ref().map(|value| value.to_vec()),
                }
                .parse::<PagedResults>()
            },
        );
        let from = paging.as_ref().and_then(|paging| String::from_utf8_lossy(&paging.cookie).parse().ok()).unwrap_or(0);
        let size = paging.as_ref().map_or(1000, |paging| paging.size.min(1000) as usize);
        let mut answers: Vec<ProtocolOp> =
            found.clone().skip(from).take(size).map(|(_, entry)| shown(entry, &search.attributes)).collect();
        let has_more = found.count() > from + size;
        let code = match self.entries.contains_key(&base) {
            false => ResultCode::NoSuchObject,
            true if has_more && paging.is_none() => ResultCode::SizeLimitExceeded,
            true => ResultCode::Success,
        };
        let referral = SearchResultReference(vec!["ldap://elsewhere.invalid/DC=ForestDnsZones,DC=ad,DC=test".into()]);
        answers.extend((!is_one).then_some(ProtocolOp::SearchResRef(referral)));
        answers.push(ProtocolOp::SearchResDone(SearchResultDone(LdapResult::new(code, "".into(), "".into()))));
        let mut messages: Vec<LdapMessage> =
            answers.into_iter().map(|answer| LdapMessage::new(request.message_id, answer)).collect();
        let next = RawControl::from(PagedResults {
            size: 0,
            cookie: if has_more { (from + size).to_string().into() } else { Vec::new() },
        });
        messages.last_mut().unwrap().controls =
            paging.map(|_| vec![Control::new(PAGING.as_bytes().into(), false, next.val.map(OctetString::from))]);
        messages
    }

    fn modify(&mut self, request: &ModifyRequest) -> Result<(), ResultCode> {
        let mut entry = self.entries.get(&key_of(&request.object)).ok_or(ResultCode::NoSuchObject)?.clone();
        for change in &request.changes {
            let (name, given) = (change.modification.r#type.to_lowercase(), bytes_of(&change.modification.vals));
            let values = entry.entry(name.clone()).or_default();
            let known =
                given.iter().filter(|given| values.iter().any(|value| value.eq_ignore_ascii_case(given))).count();
            match change.operation {
                ChangeOperation::Add if known > 0 => return Err(ResultCode::EntryAlreadyExists),
                ChangeOperation::Add => values.extend(given),
                ChangeOperation::Delete if known < given.len() => return Err(ResultCode::UnwillingToPerform),
                ChangeOperation::Delete => {
                    values.retain(|value| !given.iter().any(|given| value.eq_ignore_ascii_case(given)))
                }
                ChangeOperation::Replace if name == "member" => panic!("the whole list of members was replaced"),
                ChangeOperation::Replace => *values = given,
            }
            if name == "unicodepwd" {
                let is_quoted = entry[&name][0].starts_with(b"\"\0") && entry[&name][0].ends_with(b"\"\0");
                entry.insert(
                    "pwdlastset".into(),
                    vec![is_quoted.then_some("1").ok_or(ResultCode::ConstraintViolation)?.into()],
                );
            }
        }
        self.store(Some(key_of(&request.object)), entry)
    }

    fn store(&mut self, replaced: Option<String>, entry: Entry) -> Result<(), ResultCode> {
        let (name, logon_name) = (key_of(&text(&entry, "dn")), text(&entry, "samaccountname"));
        let is_user = text(&entry, "objectclass") == "user";
        let is_same = |(other, own): (&String, &Entry)| {
            *other == name || text(own, "samaccountname").eq_ignore_ascii_case(&logon_name)
        };
        if replaced.is_none() && self.entries.iter().any(is_same) {
            return Err(ResultCode::EntryAlreadyExists);
        } else if entry.values().flatten().any(Vec::is_empty) {
            return Err(ResultCode::InvalidAttributeSyntax);
        } else if is_user
            && (logon_name.len() > 20
                || logon_name.contains(|letter| "\"/\\[]:;|=,+*?<>".contains(letter))
                || text(&entry, "cn").chars().count() > 64)
        {
            return Err(ResultCode::ConstraintViolation);
        } else if is_user
            && text(&entry, "useraccountcontrol").parse::<u32>().unwrap() & 2 == 0
            && text(&entry, "pwdlastset") == "0"
        {
            return Err(ResultCode::UnwillingToPerform);
        }
        self.entries.insert(name, entry);
        Ok(())
    }
}
