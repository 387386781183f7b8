//! The threads that a command or a server runs on.

use std::time::Duration;

use tokio::runtime::{Builder, Handle, Runtime};

use super::Failure;

/// More threads than cores, so that short tasks find a free thread while long ones run.
const SPARE_THREADS: usize = 2;
const RELEASE_INTERVAL: Duration = Duration::from_secs(2);

/// They stop in this order. Work on the first two may still wait for the database, whose tasks run on the last.
pub struct Runtimes {
    jobs: Option<Runtime>,
    background: Option<Runtime>,
    /// In a server, it holds the connections and answers only the quick requests.
    pub main: Runtime,
}

impl Runtimes {
    pub fn for_command() -> Result<Self, Failure> {
        Ok(Self { main: build(&mut builder(cores()))?, background: None, jobs: None })
    }

    pub fn for_server() -> Result<Self, Failure> {
        // Half the cores, since idle threads pass requests to one another, and waking one takes longer than a search.
        let main = build(&mut builder(cores().div_ceil(2)))?;
        let background = build(&mut builder(cores() + SPARE_THREADS))?;
        let jobs = build(builder(cores() + SPARE_THREADS).thread_name("jobs").on_thread_start(give_way))?;
        jobs.spawn(keep_releasing_memory());
        Ok(Self { main, background: Some(background), jobs: Some(jobs) })
    }

    pub fn background(&self) -> Handle {
        self.background.as_ref().unwrap_or(&self.main).handle().clone()
    }

    pub fn jobs(&self) -> Handle {
        self.jobs.as_ref().unwrap_or(&self.main).handle().clone()
    }
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

fn builder(threads: usize) -> Builder {
    let mut builder = Builder::new_multi_thread();
    // SurrealDB evaluates queries recursively, and needs more stack than Tokio's default.
    builder.worker_threads(threads).thread_stack_size(16 << 20).enable_all();
    builder
}

fn build(builder: &mut Builder) -> Result<Runtime, Failure> {
    builder.build().map_err(Failure::during("start"))
}

/// Jobs can keep every core busy, and a search would then wait for its turn.
fn give_way() {
    #[cfg(target_os = "linux")]
    {
        /// On the library's scale of 0 to 99. It is a niceness of 8.
        const PRIORITY: u8 = 27;
        // The jobs work at any priority, so a system that forbids this is no error.
        if let Ok(priority) = PRIORITY.try_into() {
            thread_priority::set_current_thread_priority(priority).ok();
        }
    }
}

/// The allocator returns freed memory only in the course of further work, so an idle server would keep it.
async fn keep_releasing_memory() {
    loop {
        tokio::time::sleep(RELEASE_INTERVAL).await;
        mimalloc::collect(true);
    }
}
