mod applying;
mod later_effects;
mod limits;
mod properties;
