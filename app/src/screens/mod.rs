//! One folder per area. An area may use the cards of another, as long as no circle results.

pub mod account;
pub mod applications;
pub mod assignments;
pub mod browser;
pub mod business_roles;
pub mod catalogues;
pub mod clients;
pub mod history;
pub mod home;
pub mod imports;
pub mod organizations;
pub mod profile;
pub mod reports;
pub mod requests;
pub mod roles;
pub mod shop;
pub mod sources;
pub mod status;
pub mod targets;
pub mod tasks;
pub mod tenants;
pub mod undo;
pub mod upcoming;
pub mod users;
pub mod webhooks;
