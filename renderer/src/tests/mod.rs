//! Tests that draw frames on a real device, and look at the pixels.

mod fixtures;
mod layers;
mod live;
mod shader_layers;
mod sprites;
mod tone;
mod views;
