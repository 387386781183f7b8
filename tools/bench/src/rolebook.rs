//! Runs the Rolebook binary, and calls its API.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use ureq::Agent;

use crate::Found;
use crate::people::sort_key;
use crate::process::Process;
use crate::timing::{Times, timed};

pub const PASSWORD: &str = "only for the benchmark";

pub struct Installation {
    pub binary: PathBuf,
    pub data: PathBuf,
}

pub struct Server {
    pub process: Process,
    url: String,
}

#[derive(Clone)]
pub struct Client {
    agent: Agent,
    url: String,
    token: String,
}

impl Installation {
    fn command(&self, words: &[&str]) -> Command {
        let mut command = Command::new(&self.binary);
        command.args(words).env_clear().env("ROLEBOOK_DATA", &self.data).env("ROLEBOOK_ADMIN_PASSWORD", PASSWORD);
        command.args(["--config", "/dev/null"]).stderr(Stdio::null());
        command
    }

    pub fn run(&self, words: &[&str]) -> Result<String> {
        let ended = self.command(words).output()?;
        ensure!(ended.status.success(), "rolebook {words:?} ended with {}", ended.status);
        Ok(String::from_utf8(ended.stdout)?.trim().to_owned())
    }

    pub fn import(&self, file: &Path) -> Result<()> {
        self.run(&["import", &file.to_string_lossy()]).map(drop)
    }

    pub fn serve(&self, options: &[&str]) -> Result<Server> {
        let mut process =
            Process(self.command(&["serve", "--listen", "127.0.0.1:0"]).args(options).stdout(Stdio::piped()).spawn()?);
        let mut lines = BufReader::new(process.0.stdout.take().context("no output")?).lines().map_while(Result::ok);
        let url =
            lines.find_map(|line| Some(line.split_once("is running at ")?.1.to_owned())).context("the server ended")?;
        Ok(Server { process, url })
    }
}

impl Server {
    /// Waits for the work that follows many changes, or a start. A proof has the history chained at once.
    pub fn settle(&self, admin: &Client) -> Result<()> {
        admin.call("history/proof", &json!({}))?;
        self.process.wait_until_idle()
    }

    pub fn client(&self, token: &str) -> Client {
        let agent = Agent::config_builder().proxy(None).http_status_as_error(false).build().into();
        Client { agent, url: self.url.clone(), token: token.to_owned() }
    }
}

impl Client {
    /// Returns the seconds until the answer's last byte, and the answer.
    fn post(&self, function: &str, media_type: &str, body: &[u8]) -> Result<(f64, Value)> {
        let request = self
            .agent
            .post(format!("{}api/{function}", self.url))
            .header("authorization", format!("Bearer {}", self.token))
            .content_type(media_type);
        let (seconds, (status, bytes)) = timed(|| {
            let mut answer = request.send(body)?;
            Ok((answer.status(), answer.body_mut().read_to_vec()?))
        })?;
        ensure!(status.is_success(), "{function}: {}", String::from_utf8_lossy(&bytes));
        Ok((seconds, serde_json::from_slice(&bytes)?))
    }

    /// Reads a streamed answer to its end, and returns its size.
    pub fn discard(&self, function: &str, request: &Value) -> Result<u64> {
        let call = self.agent.post(format!("{}api/{function}", self.url)).content_type("application/json");
        let mut answer = call.header("authorization", format!("Bearer {}", self.token)).send(request.to_string())?;
        ensure!(answer.status().is_success(), "{function}: {}", answer.body_mut().read_to_string()?);
        Ok(std::io::copy(&mut answer.body_mut().as_reader(), &mut std::io::sink())?)
    }

    pub fn timed_call(&self, function: &str, request: &Value) -> Result<(f64, Value)> {
        self.post(function, "application/json", request.to_string().as_bytes())
    }

    pub fn call(&self, function: &str, request: &Value) -> Result<Value> {
        Ok(self.timed_call(function, request)?.1)
    }

    /// Calls a function, and returns the part of the answer at a JSON pointer.
    pub fn part(&self, function: &str, request: &Value, pointer: &str) -> Result<Value> {
        self.call(function, request)?.pointer(pointer).cloned().with_context(|| format!("{function} gave no {pointer}"))
    }

    pub fn scim(&self, method: &str, path: &str, body: &Value) -> Result<Value> {
        Ok(self.timed_scim(method, path, body)?.1)
    }

    pub fn timed_scim(&self, method: &str, path: &str, body: &Value) -> Result<(f64, Value)> {
        let request = ureq::http::Request::builder()
            .method(method)
            .uri(format!("{}scim/v2/{path}", self.url))
            .header("authorization", format!("Bearer {}", self.token))
            .header("content-type", "application/scim+json");
        let (seconds, (status, bytes)) = timed(|| {
            let mut answer = self.agent.run(request.body(body.to_string())?)?;
            Ok((answer.status(), answer.body_mut().read_to_vec()?))
        })?;
        ensure!(status.is_success(), "{path}: {}", String::from_utf8_lossy(&bytes));
        Ok((seconds, serde_json::from_slice(&bytes).unwrap_or_default()))
    }

    /// `step` is `preview` or `apply`.
    pub fn upload(&self, step: &str, source: &Value, file: &str) -> Result<Value> {
        let order = json!({"source": source, "file_name": "more.ldif"});
        Ok(self.post(&format!("imports/{step}"), "application/octet-stream", format!("{order}\n{file}").as_bytes())?.1)
    }

    pub fn times(&self, function: &str, request: impl Fn(usize) -> Value) -> Result<Times> {
        Times::measure(|number| Ok(self.timed_call(function, &request(number))?.0))
    }

    pub fn search(&self, text: &str) -> Result<(f64, Found)> {
        let (seconds, page) = self.timed_call("users/search", &json!({"text": text}))?;
        let name = |row: &Value| Some(sort_key(row.get("last_name")?.as_str()?, row.get("first_name")?.as_str()?));
        let names = page.get("items").and_then(Value::as_array).into_iter().flatten().filter_map(name).collect();
        Ok((seconds, Found { total: page.get("total").and_then(Value::as_u64).context("no total")?, names }))
    }

    /// Calls an endpoint of OAuth, with a form that is encoded already.
    pub fn oauth(&self, endpoint: &str, form: &str) -> Result<Value> {
        let request = self.agent.post(format!("{}oauth/{endpoint}", self.url));
        let mut answer = request.content_type("application/x-www-form-urlencoded").send(form)?;
        let bytes = answer.body_mut().read_to_vec()?;
        ensure!(answer.status().is_success(), "{endpoint}: {}", String::from_utf8_lossy(&bytes));
        Ok(serde_json::from_slice(&bytes)?)
    }

    /// Downloads a file without decompressing it.
    pub fn download(&self, path: &str, encoding: &str) -> Result<Vec<u8>> {
        let mut answer = self.agent.get(format!("{}{path}", self.url)).header("accept-encoding", encoding).call()?;
        ensure!(answer.status().is_success(), "{path}: {}", answer.status());
        Ok(answer.body_mut().with_config().limit(u64::MAX).read_to_vec()?)
    }
}
