mod details;
mod filters;
mod helping;
mod managing;
mod retention;
mod searching;
