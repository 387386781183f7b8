//! A node's open clients for targets. They keep their connections and tokens between deliveries.

use std::collections::HashMap;
use std::sync::Arc;

use connectors::targets::Connector;
use model::records::{Lmid, Secret, TargetDetails};
use tokio::sync::Mutex;

/// Those who are due an account, by the key of the value with which they are matched.
pub(crate) type Claimants = Arc<HashMap<String, Vec<Lmid>>>;

pub(crate) struct Connected {
    /// What the client was made from.
    pub settings: (TargetDetails, Secret),
    pub connector: Arc<dyn Connector>,
    /// With the revision at which they were found, since that takes a pass over everyone.
    pub claimants: Mutex<Option<(u64, Claimants)>>,
}
