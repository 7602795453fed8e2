//! Numbers and lines out of an MSH file, in text or in binary.

use crate::MeshError;
use crate::mesh::error::invalid;

pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
    /// The section being read, for messages.
    pub section: String,
    pub binary: bool,
    pub big_endian: bool,
    /// The bytes in a binary count or tag.
    pub size_bytes: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, section: String::new(), binary: false, big_endian: false, size_bytes: 4 }
    }

    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    pub fn truncated(&self) -> MeshError {
        MeshError::Invalid(format!("the file is truncated: it ends inside ${}", self.section))
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> MeshError {
        let line = 1 + self.bytes[..self.at].iter().filter(|&&byte| byte == b'\n').count();
        let place = if self.binary { format!("byte {}", self.at) } else { format!("line {line}") };
        MeshError::Invalid(format!("{place}, in ${}: {cause}", self.section))
    }

    /// The rest of this line, without its end.
    pub fn line(&mut self) -> &'a [u8] {
        let line = self.rest().split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        self.at += line.len();
        line.trim_ascii()
    }

    pub fn word(&mut self) -> Option<&'a [u8]> {
        self.at = self.bytes.len() - self.rest().trim_ascii_start().len();
        let word = self.rest().split(u8::is_ascii_whitespace).next().filter(|word| !word.is_empty())?;
        self.at += word.len();
        Some(word)
    }

    /// A number that is written as text even in a binary file.
    pub fn text<T: std::str::FromStr>(&mut self) -> Result<T, MeshError> {
        let word = self.word().filter(|_| !self.rest().is_empty()).ok_or_else(|| self.truncated())?;
        let parsed = std::str::from_utf8(word).ok().and_then(|word| word.parse().ok());
        parsed.ok_or_else(|| {
            self.fault(format!("expected a number, and found `{}`", word[..word.len().min(30)].escape_ascii()))
        })
    }

    fn raw(&mut self, count: usize) -> Result<u64, MeshError> {
        let bytes = self.rest().get(..count).ok_or_else(|| self.truncated())?;
        self.at += count;
        let push = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
        Ok(if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) })
    }

    pub fn int(&mut self) -> Result<i32, MeshError> {
        if self.binary { Ok(self.raw(4)? as i32) } else { self.text() }
    }

    /// A count, or the tag of a node or an element.
    pub fn size(&mut self) -> Result<u64, MeshError> {
        if self.binary { self.raw(self.size_bytes) } else { self.text() }
    }

    pub fn float(&mut self) -> Result<f64, MeshError> {
        if self.binary { Ok(f64::from_bits(self.raw(8)?)) } else { self.text() }
    }

    /// Reads `count` items. No room is set aside for them, since a damaged file may claim any count.
    pub fn list<T>(
        &mut self,
        count: u64,
        read: impl Fn(&mut Self) -> Result<T, MeshError>,
    ) -> Result<Vec<T>, MeshError> {
        (0..count).map(|_| read(self)).collect()
    }

    /// Reads the line that closes the section.
    pub fn end_section(&mut self) -> Result<(), MeshError> {
        let end = format!("$End{}", self.section);
        match self.word() {
            Some(word) if word == end.as_bytes() => Ok(()),
            _ if self.rest().is_empty() => Err(self.truncated()),
            _ => Err(self.fault(format!("expected {end}: the section holds more than its counts say"))),
        }
    }

    /// Moves to the line that closes the section.
    pub fn skip_section(&mut self) -> Result<(), MeshError> {
        let end = format!("$End{}", self.section);
        let Some(offset) = self.rest().windows(end.len()).position(|window| window == end.as_bytes()) else {
            invalid!("{}", self.truncated());
        };
        self.at += offset;
        Ok(())
    }
}
