use std::fmt;
use std::time::{Duration, Instant};

use anyhow::Result;

const MOST_RUNS: usize = 300;
const FEWEST_RUNS: usize = 5;
const BUDGET: Duration = Duration::from_secs(2);

/// Milliseconds, in ascending order.
pub struct Times(Vec<f64>);

/// Returns how many seconds `work` took, and its result.
pub fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(f64, T)> {
    let started = Instant::now();
    let value = work()?;
    Ok((started.elapsed().as_secs_f64(), value))
}

pub fn wait_until(holds: impl Fn() -> Result<bool>) -> Result<()> {
    loop {
        match timed(&holds)? {
            (_, true) => return Ok(()),
            // Poll rarely enough not to slow down the work being measured.
            (seconds, false) => std::thread::sleep(Duration::from_secs_f64((seconds * 20.0).max(0.1))),
        }
    }
}

impl Times {
    pub fn of(mut seconds: Vec<f64>) -> Self {
        seconds.sort_by(f64::total_cmp);
        Self(seconds.into_iter().map(|time| time * 1000.0).collect())
    }

    /// Repeats `run`, after one run to warm up. `run` receives its number, and returns how many seconds it took.
    pub fn measure(mut run: impl FnMut(usize) -> Result<f64>) -> Result<Self> {
        run(0)?;
        let (started, mut seconds) = (Instant::now(), Vec::new());
        while seconds.len() < FEWEST_RUNS || (seconds.len() < MOST_RUNS && started.elapsed() < BUDGET) {
            seconds.push(run(seconds.len())?);
        }
        Ok(Self::of(seconds))
    }

    /// Uses the nearest-rank method.
    pub fn percentile(&self, percent: usize) -> f64 {
        self.0.get((self.0.len() * percent).div_ceil(100).saturating_sub(1)).copied().unwrap_or(f64::NAN)
    }

    pub fn median(&self) -> f64 {
        self.percentile(50)
    }
}

impl fmt::Display for Times {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:.3} ms (p99 {:.2}, n {})", self.median(), self.percentile(99), self.0.len())
    }
}
