//! The words, numbers and sections of a Gmsh file, be it text or binary.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::text;

/// The major version of the format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    Two,
    Four,
}

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    at: usize,
    pub source: &'a str,
    pub is_binary: bool,
    is_swapped: bool,
    size_bytes: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8], source: &'a str, is_binary: bool) -> Self {
        Self {
            bytes,
            at: 0,
            source,
            is_binary,
            is_swapped: false,
            size_bytes: 8,
        }
    }

    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        let line = 1 + self.bytes[..self.at]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        let place = if self.is_binary {
            format!("{}, byte {}", self.source, self.at)
        } else {
            format!("{}:{line}", self.source)
        };
        Error::input(place, text::printable(&message.to_string()))
    }

    fn ends_early(&self) -> Error {
        self.error("the file ends early; save the mesh again")
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        self.at += self.bytes[start..]
            .iter()
            .take_while(|&&byte| wanted(byte))
            .count();
        &self.bytes[start..self.at]
    }

    pub fn word(&mut self) -> Result<Cow<'a, str>> {
        self.take_while(|byte| byte.is_ascii_whitespace());
        match self.take_while(|byte| !byte.is_ascii_whitespace()) {
            [] => Err(self.ends_early()),
            word => Ok(String::from_utf8_lossy(&word[..word.len().min(400)])),
        }
    }

    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let line = self.take_while(|byte| byte != b'\n');
        self.at = self.bytes.len().min(self.at + 1);
        line
    }

    pub fn parsed<T: std::str::FromStr>(&mut self) -> Result<T> {
        let word = self.word()?;
        let remedy = if word.contains(',') {
            "write a decimal point, not a comma"
        } else {
            "save the mesh again"
        };
        word.parse().map_err(|_| {
            self.error(format!(
                "`{word}` is not the number that belongs here; {remedy}"
            ))
        })
    }

    /// A number: `N` bytes in a binary file, or else a word.
    fn number<const N: usize, T: std::str::FromStr>(
        &mut self,
        from_bytes: fn([u8; N]) -> T,
    ) -> Result<T> {
        if !self.is_binary {
            return self.parsed();
        }
        let mut bytes = *self.bytes[self.at..]
            .first_chunk::<N>()
            .ok_or_else(|| self.ends_early())?;
        self.at += N;
        if self.is_swapped {
            bytes.reverse();
        }
        Ok(from_bytes(bytes))
    }

    pub fn int(&mut self) -> Result<i32> {
        self.number(i32::from_le_bytes)
    }

    pub fn size(&mut self) -> Result<u64> {
        if self.size_bytes == 4 {
            self.number(u32::from_le_bytes).map(u64::from)
        } else {
            self.number(u64::from_le_bytes)
        }
    }

    pub fn floats(&mut self, count: usize) -> Result<Vec<f64>> {
        (0..count)
            .map(|_| self.number(f64::from_le_bytes))
            .collect()
    }

    /// Reads the header, and returns the version.
    pub fn format(&mut self) -> Result<Version> {
        let mut section = self.section().ok().flatten();
        while section.as_deref() == Some("Comments") {
            self.skip("Comments")?;
            self.word()?;
            section = self.section()?;
        }
        if section.as_deref() != Some("MeshFormat") {
            return Err(self.error("this is not a Gmsh mesh, which starts with $MeshFormat; save one as .msh, version 4.1 or 2.2"));
        }
        let version =
            match self.parsed::<f64>()? {
                2.0..3.0 => Version::Two,
                4.1 => Version::Four,
                other => return Err(self.error(format!(
                    "version {other} of the format is not read; save the mesh as version 4.1 or 2.2"
                ))),
            };
        self.word()?;
        let size_bytes = self.parsed()?;
        self.size_bytes = if version == Version::Two {
            4
        } else {
            size_bytes
        };
        self.rest_of_line();
        self.is_swapped = self.is_binary && self.int()? != 1;
        self.skip("MeshFormat")?;
        self.word().map(|_| version)
    }

    pub fn section(&mut self) -> Result<Option<String>> {
        let Ok(word) = self.word() else {
            return Ok(None);
        };
        let name = word
            .strip_prefix('$')
            .ok_or_else(|| self.error(format!("`{word}` stands outside any section; remove it")))?;
        self.rest_of_line();
        Ok(Some(name.into()))
    }

    /// Goes to the word that ends a section.
    pub fn skip(&mut self, section: &str) -> Result<()> {
        let end = format!("$End{section}");
        self.at += self.bytes[self.at..]
            .windows(end.len())
            .position(|window| window == end.as_bytes())
            .ok_or_else(|| self.ends_early())?;
        Ok(())
    }
}
