//! Every released interface keeps working. Add to these tests with each release, and never remove one.

mod cases;
mod commands;
mod library;
mod solid;
