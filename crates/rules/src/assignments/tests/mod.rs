mod granting;
mod in_force;
