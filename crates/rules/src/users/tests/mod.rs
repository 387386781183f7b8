mod details;
mod managing;
mod searching;
