mod applying;
mod later_effects;
mod limits;
mod previews;
mod properties;
mod typed_values;
