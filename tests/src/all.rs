//! End-to-end tests of the real binaries. They are one program, since each takes long to link.
//! They know nothing of the crates' insides, and take their expected values from other programs.
#![allow(clippy::unwrap_used)]

mod architecture;
mod calibration;
mod commands;
mod curation;
mod drawing;
mod flight;
mod imagery;
mod layering;
mod layers;
mod new_exhibit;
mod position;
mod projectors;
mod quality;
mod samples;
mod support;
mod tiles;
mod tracker;
mod unattended;
mod windows;
