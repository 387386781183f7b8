mod details;
mod filters;
mod managing;
mod searching;
