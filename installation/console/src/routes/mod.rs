//! A file for each group of routes, with the types of their requests and responses. The doc
//! comments of those types are the descriptions in the OpenAPI document.

pub(crate) mod access;
pub(crate) mod calibration;
pub(crate) mod control;
pub(crate) mod health;
pub(crate) mod kinds;
pub(crate) mod lists;
pub(crate) mod photos;
pub(crate) mod pictures;
pub(crate) mod places;
pub(crate) mod show;
pub(crate) mod visits;
