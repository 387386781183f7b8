mod granting;
mod in_force;
mod values;
