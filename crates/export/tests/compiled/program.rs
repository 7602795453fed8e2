//! An exported law, compiled with a driver and run.

use std::path::Path;
use std::process::{Command, Output};

use tempfile::TempDir;
use tipfield_export::{c_source, umat_source};
use tipfield_laws::Law;

const DRIVERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/compiled/drivers");

pub struct Program(TempDir);

/// What the export gives at one strain, with engineering shears.
#[derive(Debug)]
pub struct Answer {
    pub holds: bool,
    pub stress: Vec<f64>,
    /// By rows.
    pub tangent: Vec<f64>,
    pub strain33: Option<f64>,
}

impl Program {
    pub fn from_c(law: &Law) -> Self {
        let source = c_source(law).unwrap();
        let function = source.lines().find_map(|line| line.strip_prefix("int ")?.strip_suffix('(')).unwrap();
        let program = Self::holding("law.c", &source);
        let flags = "-std=c99 -pedantic -Wall -Wextra -Wshadow -Werror -O1";
        let names = format!("-DSOLID={function} -DPLANE_STRESS={function}_plane_stress");
        program.compile("cc", &format!("{flags} {names} law.c -o program"), &[&format!("{DRIVERS}/driver.c"), "-lm"]);
        program
    }

    /// The ending of `file` chooses the form. Every exception is trapped, as a host program may have it.
    pub fn from_umat(law: &Law, file: &str) -> Self {
        let program = Self::holding(file, &umat_source(law).unwrap());
        // Fixed form warns of the `&` in column 73, which it is meant to ignore.
        let quiet = if file.ends_with(".f") { " -Wno-line-truncation" } else { "" };
        let flags = "-std=f2008 -Wall -Werror -Wno-unused-dummy-argument -fcheck=bounds -finit-real=snan -O1";
        program.compile("gfortran", &format!("{flags}{quiet} -c {file} -o umat.o"), &[]);
        let traps = "-ffpe-trap=invalid,zero,overflow";
        program.compile("gfortran", &format!("{traps} umat.o -o program"), &[&format!("{DRIVERS}/driver.f90")]);
        program
    }

    fn holding(file: &str, source: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(file), source).unwrap();
        Self(folder)
    }

    fn folder(&self) -> &Path {
        self.0.path()
    }

    fn compile(&self, compiler: &str, words: &str, more: &[&str]) {
        let output = Command::new(compiler).args(words.split(' ')).args(more).current_dir(self.folder()).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run {compiler}: {error}"));
        assert!(output.status.success(), "{compiler} {words}\n{}", String::from_utf8_lossy(&output.stderr));
    }

    pub fn run(&self, parameters: &[f64], strains: &[Vec<f64>]) -> Output {
        let line = |values: &[f64]| {
            format!("{} {}\n", values.len(), String::from_iter(values.iter().map(|value| format!("{value:e} "))))
        };
        let input = self.folder().join("input");
        std::fs::write(&input, line(parameters) + &String::from_iter(strains.iter().map(|strain| line(strain))))
            .unwrap();
        Command::new(self.folder().join("program")).stdin(std::fs::File::open(input).unwrap()).output().unwrap()
    }

    pub fn answers(&self, parameters: &[f64], strains: &[Vec<f64>]) -> Vec<Answer> {
        let output = self.run(parameters, strains);
        assert!(output.status.success(), "{output:?}");
        let mut answers = Vec::new();
        for (line, strain) in String::from_utf8(output.stdout).unwrap().lines().zip(strains) {
            let numbers: Vec<f64> = line.split_whitespace().map(|word| word.parse().unwrap()).collect();
            assert!(numbers.iter().all(|number| number.is_finite()), "{line}");
            let (stress, rest) = numbers[1..].split_at(strain.len());
            let (tangent, rest) = rest.split_at(strain.len() * strain.len());
            let strain33 = rest.first().copied();
            answers.push(Answer { holds: numbers[0] == 1.0, stress: stress.into(), tangent: tangent.into(), strain33 });
        }
        assert_eq!(answers.len(), strains.len());
        answers
    }
}
