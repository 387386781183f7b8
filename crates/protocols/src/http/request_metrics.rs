//! How many requests this node has answered, and how quickly.

use std::time::Duration;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::histogram::Histogram;

const BUCKET_SECONDS: [f64; 9] = [0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1.0, 5.0, 30.0];

pub type Labels = Vec<(&'static str, String)>;

pub struct Metrics {
    pub(crate) requests: Family<Labels, Counter>,
    pub(crate) durations: Family<Labels, Histogram>,
}

impl Default for Metrics {
    fn default() -> Self {
        Self { requests: Family::default(), durations: Family::new_with_constructor(|| Histogram::new(BUCKET_SECONDS)) }
    }
}

impl Metrics {
    pub fn count(&self, route: String, status: u16, duration: Duration) {
        self.requests.get_or_create(&vec![("route", route.clone()), ("status", status.to_string())]).inc();
        self.durations.get_or_create(&vec![("route", route)]).observe(duration.as_secs_f64());
    }
}
