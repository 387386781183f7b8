use std::process::Child;

use anyhow::{Context, Result};

/// A child process that is killed on drop.
pub struct Process(pub Child);

impl Process {
    /// In megabytes. `VmRSS` is the resident memory now, and `VmHWM` its peak.
    pub fn memory(&self, field: &str) -> Result<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.0.id()))?;
        let line = status.lines().find(|line| line.starts_with(field)).context("no memory figure")?;
        Ok(line.split_whitespace().nth(1).unwrap_or_default().parse::<f64>()? * 1.024 / 1000.0)
    }

    /// Waits until it has used less than a twentieth of a core for three seconds.
    pub fn wait_until_idle(&self) -> Result<()> {
        let hundredths = || -> Result<u64> {
            let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.0.id()))?;
            Ok(stat.split_whitespace().skip(13).take(2).map(str::parse::<u64>).sum::<Result<u64, _>>()?)
        };
        loop {
            let before = hundredths()?;
            std::thread::sleep(std::time::Duration::from_secs(3));
            if hundredths()? - before < 15 {
                return Ok(());
            }
        }
    }

    /// Starts `VmHWM` afresh, and returns it.
    pub fn reset_peak(&self) -> Result<f64> {
        std::fs::write(format!("/proc/{}/clear_refs", self.0.id()), "5")?;
        self.memory("VmHWM")
    }

    pub fn resident_memory(&self) -> Result<String> {
        Ok(format!("{:.0} MB, of which {:.0} are mapped files", self.memory("VmRSS")?, self.memory("RssFile")?))
    }

    pub fn stop(mut self) -> Result<()> {
        std::process::Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).status()?;
        self.0.wait()?;
        Ok(())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}
