//! What was released keeps working. Add to these tests with each release, and never take from them.

mod commands;
mod library;
mod solid;
