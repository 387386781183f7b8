mod escalation;
mod refusals;
