//! An exported law, compiled with a driver and run.

use std::path::Path;
use std::process::{Command, Output};

use tempfile::TempDir;
use tipfield_export::{c_source, umat_source};
use tipfield_laws::Law;

use crate::fortran;

const DRIVERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/compiled/drivers");

pub struct Program(TempDir);

/// The result of the exported law at one strain, with engineering shear strains.
#[derive(Debug)]
pub struct PointResult {
    pub is_valid: bool,
    pub stress: Vec<f64>,
    /// The tangent, in row-major order.
    pub tangent: Vec<f64>,
    pub strain33: Option<f64>,
}

impl Program {
    pub fn from_c(law: &Law) -> Self {
        let source = c_source(law).unwrap();
        let function = source.lines().find_map(|line| line.strip_prefix("int ")?.strip_suffix('(')).unwrap();
        let program = Self::with_source("law.c", &source);
        let flags = "-std=c99 -pedantic -Wall -Wextra -Wshadow -Werror -O1";
        let names = format!("-DSOLID={function} -DPLANE_STRESS={function}_plane_stress");
        program
            .run_tool(&format!("cc {flags} {names} law.c -o program"), &[format!("{DRIVERS}/driver.c"), "-lm".into()]);
        program
    }

    /// Compiles and links the UMAT of a law. The extension of `file` selects fixed or free form.
    pub fn from_umat(law: &Law, file: &str) -> Self {
        Self::object(&fortran::strict(file), file, &umat_source(law).unwrap()).linked_with(&["driver.f90"], "")
    }

    /// Compiles Fortran source to an object file, without linking it.
    pub fn object(compiler: &str, file: &str, source: &str) -> Self {
        let program = Self::with_source(file, source);
        program.run_tool(&format!("{compiler} -c {file} -o umat.o"), &[]);
        program
    }

    pub fn linked_with(self, drivers: &[&str], flags: &str) -> Self {
        let paths = Vec::from_iter(["host.f90"].iter().chain(drivers).map(|file| format!("{DRIVERS}/{file}")));
        self.run_tool(&format!("{} {flags} umat.o -o program", fortran::for_drivers()), &paths);
        self
    }

    /// The bytes of the object file that can be written to, and that all threads would share.
    pub fn static_bytes(&self) -> usize {
        let mut bytes = 0;
        for line in self.run_tool("size -A --common umat.o", &[]).lines() {
            let [section, size, ..] = Vec::from_iter(line.split_whitespace())[..] else { continue };
            let is_data = [".data", ".bss", ".ldata", ".lbss", "*COM*"].iter().any(|kind| section.starts_with(kind));
            // The loader alone writes to `.data.rel.ro`.
            if is_data && !section.contains(".rel.ro") {
                bytes += size.parse::<usize>().unwrap();
            }
        }
        bytes
    }

    fn with_source(file: &str, source: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(file), source).unwrap();
        Self(folder)
    }

    fn folder(&self) -> &Path {
        self.0.path()
    }

    /// Runs a command that must succeed, and returns its output. The `extra_arguments` may contain spaces.
    fn run_tool(&self, command: &str, extra_arguments: &[String]) -> String {
        let words = Vec::from_iter(command.split_whitespace());
        let output = Command::new(words[0]).args(&words[1..]).args(extra_arguments).current_dir(self.folder()).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run {}: {error}", words[0]));
        assert!(output.status.success(), "{command}\n{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn run(&self, parameters: &[f64], strains: &[Vec<f64>]) -> Output {
        self.run_as("LAW", parameters, strains)
    }

    /// Runs the program with `material` as the name that a UMAT receives in `CMNAME`.
    pub fn run_as(&self, material: &str, parameters: &[f64], strains: &[Vec<f64>]) -> Output {
        let line = |values: &[f64]| {
            format!("{} {}\n", values.len(), String::from_iter(values.iter().map(|value| format!("{value:e} "))))
        };
        let input = self.folder().join("input");
        std::fs::write(&input, line(parameters) + &String::from_iter(strains.iter().map(|strain| line(strain))))
            .unwrap();
        Command::new(self.folder().join("program"))
            .arg(material)
            .stdin(std::fs::File::open(input).unwrap())
            .output()
            .unwrap()
    }

    pub fn results(&self, parameters: &[f64], strains: &[Vec<f64>]) -> Vec<PointResult> {
        let output = self.run(parameters, strains);
        assert!(output.status.success(), "{output:?}");
        let mut results = Vec::new();
        for (line, strain) in String::from_utf8(output.stdout).unwrap().lines().zip(strains) {
            let numbers: Vec<f64> = line.split_whitespace().map(|word| word.parse().unwrap()).collect();
            assert!(numbers.iter().all(|number| number.is_finite()), "{line}");
            let (stress, rest) = numbers[1..].split_at(strain.len());
            let (tangent, rest) = rest.split_at(strain.len() * strain.len());
            let strain33 = rest.first().copied();
            results.push(PointResult {
                is_valid: numbers[0] == 1.0,
                stress: stress.into(),
                tangent: tangent.into(),
                strain33,
            });
        }
        assert_eq!(results.len(), strains.len());
        results
    }
}
