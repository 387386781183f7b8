//! Running the real binary in a temporary folder.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::Request;
use axum::response::Response;
use tempfile::TempDir;

use super::*;

/// The made-up HTTP status of a request that got no response because the process is gone.
pub const NO_ANSWER: u16 = 599;

pub struct Machine(pub TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub output: String,
    pub messages: String,
}

/// A child process that is killed when this is dropped.
pub struct Process(pub Child);

pub struct Server {
    pub process: Process,
    pub url: String,
    pub greeting: String,
    pub log: PathBuf,
}

pub fn binary() -> String {
    std::env::var("SERVER_BINARY").unwrap_or_else(|_| env!("CARGO_BIN_EXE_rolebook").to_owned())
}

impl Machine {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: &str) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(binary());
        command.current_dir(self.0.path()).env_clear().args(line.split(' '));
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        let ended = self.command(line).output().unwrap();
        let [output, messages] = [ended.stdout, ended.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: ended.status.code().unwrap(), output, messages }
    }

    /// The output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let outcome = self.run(line);
        assert_eq!(outcome.status, 0, "{line}: {outcome:?}");
        outcome.output
    }

    #[track_caller]
    pub fn fails(&self, line: &str, cause: &str) {
        let Outcome { status, output, messages } = self.run(line);
        assert!(status == 1 && output.is_empty() && messages.contains(cause), "{line}: {status} {output} {messages}");
        assert_eq!(messages.lines().count(), 1, "{messages}");
    }

    pub fn export(&self, what: &str) -> Vec<Value> {
        self.ok(&format!("export {what} --format jsonl")).lines().map(|line| line.parse().unwrap()).collect()
    }

    pub fn token(&self) -> String {
        self.ok("token create --user admin").trim().to_owned()
    }

    pub fn serve(&self) -> Server {
        self.start(self.command("serve --listen 127.0.0.1:0"))
    }

    pub fn start(&self, mut command: Command) -> Server {
        let log = self.path(&format!("{}.log", rand::random::<u32>()));
        let mut process = Process(command.stdout(Stdio::piped()).stderr(File::create(&log).unwrap()).spawn().unwrap());
        let (mut greeting, mut found) = (String::new(), None);
        for line in BufReader::new(process.0.stdout.as_mut().unwrap()).lines().map(Result::unwrap) {
            if let Some((_, url)) = line.split_once("is running at ") {
                found = Some(url.trim_end_matches('/').to_owned());
                break;
            }
            greeting += &line;
        }
        let url = found.unwrap_or_else(|| panic!("the server ended: {}", std::fs::read_to_string(&log).unwrap()));
        Server { process, url, greeting, log }
    }
}

impl Process {
    pub fn signal(&self, name: &str) {
        let line = format!("kill -{name} {}", self.0.id());
        assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

impl Server {
    pub fn log(&self) -> String {
        std::fs::read_to_string(&self.log).unwrap()
    }

    /// A persona that is not signed in, and whose requests go to this server over the network.
    pub fn stranger(&self) -> Persona {
        // Do not reuse connections, because the server may close one after a refusal.
        let client = reqwest::Client::builder()
            .no_proxy()
            .pool_max_idle_per_host(0)
            .redirect(reqwest::redirect::Policy::none())
            .build()
            .unwrap();
        let url = self.url.clone();
        let forward = move |request: Request| forward(client.clone(), url.clone(), request);
        Persona {
            router: Router::new().fallback(forward),
            lmid: 0,
            address: "127.0.0.1:0".parse().unwrap(),
            headers: vec![("content-type", "application/json".into())],
        }
    }

    pub fn bearing(&self, token: &str) -> Persona {
        self.stranger().with_header("authorization", format!("Bearer {token}"))
    }
}

async fn forward(client: reqwest::Client, url: String, request: Request) -> Response {
    let (parts, body) = request.into_parts();
    let body = to_bytes(body, usize::MAX).await.unwrap();
    let exchange = async {
        let answer = client
            .request(parts.method, format!("{url}{}", parts.uri))
            .headers(parts.headers)
            .body(body)
            .send()
            .await?;
        let mut response = Response::builder().status(answer.status());
        *response.headers_mut().unwrap() = answer.headers().clone();
        reqwest::Result::Ok(response.body(Body::from(answer.bytes().await?)))
    };
    exchange.await.unwrap_or_else(|_| Response::builder().status(NO_ANSWER).body(Body::empty())).unwrap()
}

/// Polls until the condition holds, for work that another process does. Panics after five minutes.
pub async fn eventually(what: &str, holds: impl AsyncFn() -> bool) {
    for _ in 0..3000 {
        if holds().await {
            return;
        }
        tokio::time::sleep(std::time::Duration::from_millis(100)).await;
    }
    panic!("it never happened that {what}");
}
