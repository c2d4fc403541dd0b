//! Reads Gmsh files of versions 2.2 and 4.1, as text or binary.

use std::collections::{BTreeSet, HashMap};

use super::{Contents, Dimension};
use crate::error::{Error, Result};
use crate::text;

/// Nodes may be this far from one plane z = constant, relative to the size of their coordinates.
const FLAT: f64 = 1e-9;

pub(super) fn read(bytes: &[u8], source: &str) -> Result<Contents> {
    let head = text::decode(&bytes[..bytes.len().min(64)]);
    let is_binary = head.starts_with("$MeshFormat") && head.split_whitespace().nth(2) == Some("1");
    let decoded = (!is_binary).then(|| text::decode(bytes));
    let mut reader = Reader {
        bytes: decoded.as_ref().map_or(bytes, |text| text.as_bytes()),
        at: 0,
        source,
        is_binary,
        is_swapped: false,
        size_bytes: 8,
        nodes: HashMap::new(),
        heights: Vec::new(),
        entities: HashMap::new(),
        contents: Contents::default(),
    };
    let version = reader.format()?;
    while let Some(section) = reader.section()? {
        match (&*section, version) {
            ("PhysicalNames", _) => reader.names()?,
            ("Entities", 4) => reader.entities()?,
            ("Nodes", 2) => reader.nodes_2()?,
            ("Nodes", _) => reader.nodes_4()?,
            ("Elements", 2) => reader.elements_2()?,
            ("Elements", _) => reader.elements_4()?,
            ("PartitionedEntities", _) => {
                return Err(reader.error("the mesh is partitioned; save it without partitions"));
            }
            ("ParametricNodes", _) => {
                return Err(reader.error(
                    "the nodes are parametric; save the mesh with Mesh.SaveParametric = 0",
                ));
            }
            _ => reader.skip(&section)?,
        }
        if reader.word()? != format!("$End{section}") {
            return Err(reader.error(format!(
                "${section} holds more than its counts say; save the mesh again"
            )));
        }
    }
    reader.finish()
}

struct Reader<'a> {
    bytes: &'a [u8],
    at: usize,
    source: &'a str,
    is_binary: bool,
    is_swapped: bool,
    size_bytes: usize,
    /// Each node's place among the points, by its tag.
    nodes: HashMap<u64, usize>,
    heights: Vec<f64>,
    /// The physical groups of each entity, by its dimension and tag.
    entities: HashMap<(i32, i32), BTreeSet<u32>>,
    contents: Contents,
}

/// The dimension and the number of nodes of an element type that a mesh of triangles may hold.
fn shape(element_type: i32) -> std::result::Result<(usize, usize), String> {
    let order = |types: [i32; 10]| {
        types
            .iter()
            .position(|&known| known == element_type)
            .map(|place| place + 1)
    };
    match (
        element_type,
        order([1, 8, 26, 27, 28, 62, 63, 64, 65, 66]),
        order([2, 9, 21, 23, 25, 42, 43, 44, 45, 46]),
    ) {
        (15, ..) => Ok((0, 1)),
        (_, Some(order), _) => Ok((1, order + 1)),
        (_, _, Some(order)) => Ok((2, (order + 1) * (order + 2) / 2)),
        (20 | 22 | 24, ..) => Ok((2, 9 + (element_type as usize - 20) * 3 / 2)),
        (3 | 10 | 16 | 36..=41 | 47..=51, ..) => Err(
            "the mesh has quadrilaterals; mesh it with triangles alone, without Recombine".into(),
        ),
        (4..=7 | 11..=14 | 17..=19 | 29..=33 | 92 | 93, ..) => {
            Err("the mesh is 3D; mesh a plane surface, with `gmsh -2`".into())
        }
        _ => Err(format!(
            "element type {element_type} is not a point, a line or a triangle; mesh a plane surface with triangles"
        )),
    }
}

impl<'a> Reader<'a> {
    fn error(&self, message: impl std::fmt::Display) -> Error {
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

    fn word(&mut self) -> Result<std::borrow::Cow<'a, str>> {
        self.take_while(|byte| byte.is_ascii_whitespace());
        match self.take_while(|byte| !byte.is_ascii_whitespace()) {
            [] => Err(self.ends_early()),
            word => Ok(String::from_utf8_lossy(&word[..word.len().min(400)])),
        }
    }

    fn rest_of_line(&mut self) -> &'a [u8] {
        let line = self.take_while(|byte| byte != b'\n');
        self.at = self.bytes.len().min(self.at + 1);
        line
    }

    fn parsed<T: std::str::FromStr>(&mut self) -> Result<T> {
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

    fn int(&mut self) -> Result<i32> {
        self.number(i32::from_le_bytes)
    }

    fn size(&mut self) -> Result<u64> {
        if self.size_bytes == 4 {
            self.number(u32::from_le_bytes).map(u64::from)
        } else {
            self.number(u64::from_le_bytes)
        }
    }

    fn floats(&mut self, count: usize) -> Result<Vec<f64>> {
        (0..count)
            .map(|_| self.number(f64::from_le_bytes))
            .collect()
    }

    /// Reads the header, and returns the major version.
    fn format(&mut self) -> Result<u8> {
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
                2.0..3.0 => 2,
                4.1 => 4,
                other => return Err(self.error(format!(
                    "version {other} of the format is not read; save the mesh as version 4.1 or 2.2"
                ))),
            };
        self.word()?;
        let size_bytes = self.parsed()?;
        self.size_bytes = if version == 2 { 4 } else { size_bytes };
        self.rest_of_line();
        self.is_swapped = self.is_binary && self.int()? != 1;
        self.skip("MeshFormat")?;
        self.word().map(|_| version)
    }

    fn section(&mut self) -> Result<Option<String>> {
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
    fn skip(&mut self, section: &str) -> Result<()> {
        let end = format!("$End{section}");
        self.at += self.bytes[self.at..]
            .windows(end.len())
            .position(|window| window == end.as_bytes())
            .ok_or_else(|| self.ends_early())?;
        Ok(())
    }

    fn names(&mut self) -> Result<()> {
        for _ in 0..self.parsed::<u64>()? {
            let (dimension, number) = (self.parsed::<u8>()?, self.parsed::<i32>()?.unsigned_abs());
            let name = text::decode(self.rest_of_line())
                .trim()
                .trim_matches('"')
                .to_owned();
            let dimension = [Dimension::Curve, Dimension::Surface]
                .into_iter()
                .find(|&known| known as u8 == dimension);
            self.contents.names.extend(
                dimension
                    .filter(|_| !name.is_empty())
                    .map(|dimension| ((dimension, number), name)),
            );
        }
        Ok(())
    }

    fn entities(&mut self) -> Result<()> {
        let counts = [self.size()?, self.size()?, self.size()?, self.size()?];
        for (dimension, count) in (0..).zip(counts) {
            for _ in 0..count {
                let tag = self.int()?;
                self.floats(if dimension == 0 { 3 } else { 6 })?;
                let groups = (0..self.size()?)
                    .map(|_| self.int().map(i32::unsigned_abs))
                    .collect::<Result<_>>()?;
                self.entities.insert((dimension, tag), groups);
                (0..if dimension == 0 { 0 } else { self.size()? })
                    .try_for_each(|_| self.int().map(drop))?;
            }
        }
        Ok(())
    }

    fn node(&mut self, tag: u64, coordinates: usize) -> Result<()> {
        let position = self.floats(coordinates)?;
        if self.nodes.insert(tag, self.heights.len()).is_some() {
            return Err(self.error(format!("node {tag} is defined twice; save the mesh again")));
        }
        self.contents.points.push([position[0], position[1]]);
        self.heights.push(position[2]);
        Ok(())
    }

    /// The count that opens a section of version 2, which is text even in a binary file.
    fn count_2(&mut self) -> Result<u64> {
        let count = self.parsed();
        self.rest_of_line();
        count
    }

    fn nodes_2(&mut self) -> Result<()> {
        (0..self.count_2()?).try_for_each(|_| self.size().and_then(|tag| self.node(tag, 3)))
    }

    /// The number of blocks of a section of version 4.
    fn blocks_4(&mut self) -> Result<u64> {
        Ok([self.size()?, self.size()?, self.size()?, self.size()?][0])
    }

    fn nodes_4(&mut self) -> Result<()> {
        for _ in 0..self.blocks_4()? {
            let [dimension, _, is_parametric] = [self.int()?, self.int()?, self.int()?];
            let tags = (0..self.size()?)
                .map(|_| self.size())
                .collect::<Result<Vec<_>>>()?;
            let coordinates = 3 + if is_parametric == 0 {
                0
            } else {
                dimension.clamp(0, 3) as usize
            };
            tags.into_iter()
                .try_for_each(|tag| self.node(tag, coordinates))?;
        }
        Ok(())
    }

    /// Reads an element's nodes. Of a higher-order element, only the corners are kept.
    fn element(&mut self, element_type: i32, groups: impl IntoIterator<Item = u32>) -> Result<()> {
        let (dimension, count) = shape(element_type).map_err(|message| self.error(message))?;
        let tags = (0..count)
            .map(|_| self.size())
            .collect::<Result<Vec<_>>>()?;
        let place = |tag| {
            self.nodes.get(tag).copied().ok_or_else(|| {
                self.error(format!("node {tag} does not exist; save the mesh again"))
            })
        };
        let mut corners = tags[..=dimension]
            .iter()
            .map(place)
            .collect::<Result<Vec<_>>>()?;
        corners.sort_unstable();
        let groups = groups.into_iter().filter(|&group| group != 0);
        match corners[..] {
            [a, b] => self
                .contents
                .lines
                .entry([a, b])
                .or_default()
                .extend(groups),
            [a, b, c] => self
                .contents
                .triangles
                .entry([a, b, c])
                .or_default()
                .extend(groups),
            _ => {}
        }
        Ok(())
    }

    fn elements_2(&mut self) -> Result<()> {
        // A binary file gives the type and the number of tags once for each run of elements.
        let [mut element_type, mut left_in_run, mut tags] = [0; 3];
        for _ in 0..self.count_2()? {
            if self.is_binary && left_in_run <= 0 {
                [element_type, left_in_run, tags] = [self.int()?, self.int()?, self.int()?];
            }
            left_in_run = left_in_run.saturating_sub(1);
            self.size()?;
            if !self.is_binary {
                [element_type, tags] = [self.int()?, self.int()?];
            }
            let tags = (0..tags).map(|_| self.int()).collect::<Result<Vec<_>>>()?;
            self.element(element_type, tags.first().map(|group| group.unsigned_abs()))?;
        }
        Ok(())
    }

    fn elements_4(&mut self) -> Result<()> {
        for _ in 0..self.blocks_4()? {
            let [dimension, entity, element_type] = [self.int()?, self.int()?, self.int()?];
            let groups = self
                .entities
                .get(&(dimension, entity))
                .cloned()
                .unwrap_or_default();
            for _ in 0..self.size()? {
                self.size()?;
                self.element(element_type, groups.iter().copied())?;
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Contents> {
        let corners = || self.contents.triangles.keys().flatten().copied();
        let Some(first) = corners().next() else {
            let message = "the mesh has no triangles; mesh it in 2D, and if there are physical groups, add a Physical Surface";
            return Err(Error::input(self.source, message));
        };
        let size = corners()
            .flat_map(|node| self.contents.points[node])
            .fold(0.0, |size: f64, value| size.max(value.abs()));
        if !corners().all(|node| (self.heights[node] - self.heights[first]).abs() <= FLAT * size) {
            return Err(Error::input(
                self.source,
                "the mesh is 3D: its nodes differ in z; mesh a surface in the xy-plane",
            ));
        }
        Ok(self.contents)
    }
}
