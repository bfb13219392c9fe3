//! The program that calls us: its floating-point modes, its environment variables and its threads.

mod environment;
mod message;
mod system;
mod threads;

pub(crate) use environment::{variable_equals, with_default_arithmetic};
pub(crate) use message::{Message, last_message, set_last_message};
pub(crate) use threads::run_together;
