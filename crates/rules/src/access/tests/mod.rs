mod classes;
mod escalation;
mod proofs;
mod refusals;
mod visibility;
