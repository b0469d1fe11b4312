//! The `tourney` command as a library, so that a program can add algorithms of its own.
//!
//! Data flows one way: config → plan → execute → store → analysis → report.

mod analysis;
mod cli;
mod config;
mod execute;
mod experiment;
mod files;
mod gate;
mod plan;
mod report;
mod slurm;
mod store;
mod terminal;

pub use cli::main_with;
