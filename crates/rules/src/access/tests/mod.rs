mod escalation;
mod proofs;
mod refusals;
mod visibility;
