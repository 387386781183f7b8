//! A SCIM service that does as little as it can, so that Rolebook's own speed is measured.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use anyhow::{Context, Result};
use serde_json::{Value, json};

#[derive(Default)]
pub struct Contents {
    /// Each under its position as its ID.
    pub users: Vec<Value>,
    by_name: HashMap<String, usize>,
    /// Those of the only group.
    members: Vec<Value>,
    pub requests: usize,
    pub last_disabling: Option<Instant>,
}

#[derive(Clone)]
pub struct ScimService {
    pub url: String,
    contents: Arc<Mutex<Contents>>,
}

impl ScimService {
    pub fn start() -> Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0")?;
        let service = Self { url: format!("http://{}", listener.local_addr()?), contents: Arc::default() };
        let own = service.clone();
        std::thread::spawn(move || {
            for (stream, service) in listener.incoming().flatten().zip(std::iter::repeat(own)) {
                std::thread::spawn(move || service.converse(&stream));
            }
        });
        Ok(service)
    }

    pub fn contents(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends with an error when the other side closes the connection.
    fn converse(&self, mut stream: &TcpStream) -> Result<()> {
        stream.set_nodelay(true)?;
        let mut reader = BufReader::new(stream);
        loop {
            let head: Vec<String> =
                (&mut reader).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
            let length = head.iter().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
            let mut body = vec![0; length.unwrap_or(0)];
            reader.read_exact(&mut body)?;
            let mut words = head.first().context("closed")?.split(' ');
            let (method, target) = words.next().zip(words.next()).context("no request")?;
            let body = serde_json::from_slice(&body).unwrap_or_default();
            let answer = self.contents().answer(method, target, body).context("an unexpected request")?.to_string();
            stream
                .write_all(format!("HTTP/1.1 200 OK\r\ncontent-length: {}\r\n\r\n{answer}", answer.len()).as_bytes())?;
        }
    }
}

impl Contents {
    fn answer(&mut self, method: &str, target: &str, mut body: Value) -> Option<Value> {
        self.requests += 1;
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let parameter = |name: &str| query.split('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='));
        let list = |total: usize, page: Vec<&Value>| json!({"totalResults": total, "Resources": page});
        let position = || path.strip_prefix("/Users/")?.parse::<usize>().ok();
        Some(match (method, path) {
            ("GET", "/Users") if let Some(filter) = parameter("filter") => {
                let found =
                    self.by_name.get(filter.split("%22").nth(1)?).and_then(|position| self.users.get(*position));
                list(found.iter().len(), found.into_iter().collect())
            }
            ("GET", "/Users") => {
                let (start, count) =
                    (parameter("startIndex")?.parse::<usize>().ok()?, parameter("count")?.parse().ok()?);
                list(self.users.len(), self.users.iter().skip(start - 1).take(count).collect())
            }
            ("POST", "/Users") => {
                self.by_name.insert(body.get("userName")?.as_str()?.to_owned(), self.users.len());
                body.as_object_mut()?.insert("id".to_owned(), self.users.len().to_string().into());
                self.users.push(body.clone());
                body
            }
            ("GET", "/Groups") => list(0, Vec::new()),
            ("GET", "/Groups/staff") => json!({"id": "staff", "members": self.members}),
            ("POST", "/Groups") => json!({"id": "staff"}),
            ("PATCH", "/Groups/staff") => {
                self.members
                    .extend(body.pointer("/Operations/0/value").and_then(Value::as_array).cloned().unwrap_or_default());
                Value::Null
            }
            ("GET", "/ServiceProviderConfig") => json!({}),
            ("GET", _) => self.users.get(position()?)?.clone(),
            _ => {
                // The benchmark changes an account in no other way.
                self.users.get_mut(position()?)?.as_object_mut()?.insert("active".to_owned(), false.into());
                self.last_disabling = Some(Instant::now());
                Value::Null
            }
        })
    }
}
