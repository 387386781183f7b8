//! The rules by themselves: examples, and properties checked on seeded random input.
#![cfg(test)]

mod business_roles;
mod escalation;
mod matching;
mod merging;
mod operations;
mod queries;
mod sandbox;
mod searching;
