//! The flat and ordered maps, as their users see them.

mod churn;
mod footprint;
mod interface;
mod model;
mod odd_keys;
mod order;
mod random_steps;
mod stress;
mod threads;
