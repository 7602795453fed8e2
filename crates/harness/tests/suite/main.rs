//! The tests of the whole product, in one binary so that it links once.

mod as_solved;
mod bad_input;
mod bodies;
mod certificate;
mod command_line;
mod contact;
mod fracture;
mod fuzz;
mod gauntlet;
mod gmsh;
mod hard;
mod intensity;
mod joints;
mod laws;
mod layers;
mod manual;
mod manufactured;
mod paper;
mod promises;
mod properties;
mod readings;
mod report;
mod saved_files;
mod solver;
mod storage;
mod support;
