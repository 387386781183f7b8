//! Properties that hold whatever administrators do, checked on seeded random sequences of operations.
#![cfg(test)]

mod escalation;
mod operations;
mod sandbox;
