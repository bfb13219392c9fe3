//! The program that calls us: its floating-point modes, its environment variables, its pages and its threads.

mod environment;
mod message;
mod pages;
mod system;
mod threads;

pub(crate) use environment::{allows_rounding, variable_equals, with_default_arithmetic};
pub(crate) use message::{Message, last_message, set_last_message};
pub(crate) use pages::prefer_huge_pages;
pub(crate) use threads::run_together;
