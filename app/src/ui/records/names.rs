//! Looking up the name of a record of which only the id is known.

use crate::platform::prelude::*;
use crate::ui::server_data::ServerData;

/// Loads the name of the object with this key. A caller that already knows the name can put it in the second signal.
pub fn name_of(key: Signal<Option<Key>>) -> (Signal<String>, RwSignal<Option<Link>>) {
    let known = ServerData::reading(move |reader| {
        let key = key.get();
        async move {
            match key {
                Some(key) => reader.read(api::pickers::name(key)).await.map(Some),
                None => Ok(None),
            }
        }
    });
    let supplied = RwSignal::new(None::<Link>);
    let name = move || {
        let key = key.get()?;
        let found = [known.get().flatten(), supplied.get()].into_iter().flatten().find(|link| link.id == key.id);
        found.map(|link| link.name).or_else(|| known.error.get().map(|_| text::unavailable()))
    };
    (Signal::derive(move || name().unwrap_or_default()), supplied)
}
