//! The flat and ordered maps, as their users see them.

mod copies;
mod fronts;
mod interface;
mod model;
mod odd_keys;
mod order;
mod peers;
mod random_steps;
mod stress;
mod threads;
