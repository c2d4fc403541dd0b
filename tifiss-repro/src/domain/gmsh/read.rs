//! Reads Gmsh files of versions 2.2 and 4.1, as text or binary.

use std::collections::{BTreeSet, HashMap};

use super::element::shape;
use super::scan::{Scanner, Version};
use crate::domain::contents::Contents;
use crate::domain::group::Dimension;
use crate::error::{Error, Result};
use crate::text;

/// Nodes may be this far from one plane z = constant, relative to the size of their coordinates.
const FLAT: f64 = 1e-9;
const PARTITIONED: &str = "the mesh is partitioned; save it without partitions";

pub(in crate::domain) fn read(bytes: &[u8], source: &str) -> Result<Contents> {
    let head = text::decode(&bytes[..bytes.len().min(64)]);
    let is_binary = head.starts_with("$MeshFormat") && head.split_whitespace().nth(2) == Some("1");
    let decoded = (!is_binary).then(|| text::decode(bytes));
    let bytes = decoded.as_ref().map_or(bytes, |text| text.as_bytes());
    let mut reader = Reader {
        file: Scanner::new(bytes, source, is_binary),
        nodes: HashMap::new(),
        heights: Vec::new(),
        entities: HashMap::new(),
        partitions: Partitions::default(),
        contents: Contents::default(),
    };
    let version = reader.file.format()?;
    while let Some(section) = reader.file.section()? {
        reader.section(&section, version)?;
    }
    reader.finish(version)
}

/// The partitions that the elements of a file of version 2 belong to, and the highest that any of them names.
#[derive(Default)]
struct Partitions {
    present: BTreeSet<u32>,
    highest: u32,
}

struct Reader<'a> {
    file: Scanner<'a>,
    partitions: Partitions,
    /// Each node's place among the points, by its tag.
    nodes: HashMap<u64, usize>,
    heights: Vec<f64>,
    /// The physical groups of each entity, by its dimension and tag.
    entities: HashMap<(i32, i32), BTreeSet<u32>>,
    contents: Contents,
}

impl Reader<'_> {
    fn section(&mut self, section: &str, version: Version) -> Result<()> {
        match (section, version) {
            ("PhysicalNames", _) => self.names()?,
            ("Entities", Version::Four) => self.entities()?,
            ("Nodes", Version::Two) => self.nodes_2()?,
            ("Nodes", Version::Four) => self.nodes_4()?,
            ("Elements", Version::Two) => self.elements_2()?,
            ("Elements", Version::Four) => self.elements_4()?,
            ("Periodic", _) => self.periodic(version)?,
            ("PartitionedEntities", _) => return Err(self.file.error(PARTITIONED)),
            ("ParametricNodes", _) => {
                return Err(self.file.error(
                    "the nodes are parametric; save the mesh with Mesh.SaveParametric = 0",
                ));
            }
            _ => self.file.skip(section)?,
        }
        if self.file.word()? != format!("$End{section}") {
            return Err(self.file.error(format!(
                "${section} holds more than its counts say; save the mesh again"
            )));
        }
        Ok(())
    }

    fn periodic(&mut self, version: Version) -> Result<()> {
        let links = match version {
            Version::Two => self.file.clone().parsed(),
            Version::Four => self.file.clone().size(),
        };
        self.contents.is_periodic |= links.is_ok_and(|links| links > 0);
        self.file.skip("Periodic")
    }

    fn names(&mut self) -> Result<()> {
        for _ in 0..self.file.parsed::<u64>()? {
            let (dimension, number) = (
                self.file.parsed::<u8>()?,
                self.file.parsed::<i32>()?.unsigned_abs(),
            );
            let name = text::decode(self.file.rest_of_line())
                .trim()
                .trim_matches('"')
                .to_owned();
            let dimension = [Dimension::Point, Dimension::Curve, Dimension::Surface]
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
        let counts = [
            self.file.size()?,
            self.file.size()?,
            self.file.size()?,
            self.file.size()?,
        ];
        for (dimension, count) in (0..).zip(counts) {
            for _ in 0..count {
                let tag = self.file.int()?;
                self.file.floats(if dimension == 0 { 3 } else { 6 })?;
                let groups = (0..self.file.size()?)
                    .map(|_| self.file.int().map(i32::unsigned_abs))
                    .collect::<Result<_>>()?;
                self.entities.insert((dimension, tag), groups);
                (0..if dimension == 0 { 0 } else { self.file.size()? })
                    .try_for_each(|_| self.file.int().map(drop))?;
            }
        }
        Ok(())
    }

    fn node(&mut self, tag: u64, coordinates: usize) -> Result<()> {
        let position = self.file.floats(coordinates)?;
        if self.nodes.insert(tag, self.heights.len()).is_some() {
            return Err(self
                .file
                .error(format!("node {tag} is defined twice; save the mesh again")));
        }
        self.contents.points.push([position[0], position[1]]);
        self.heights.push(position[2]);
        Ok(())
    }

    /// The count that opens a section of version 2, which is text even in a binary file.
    fn count_2(&mut self) -> Result<u64> {
        let count = self.file.parsed();
        self.file.rest_of_line();
        count
    }

    fn nodes_2(&mut self) -> Result<()> {
        (0..self.count_2()?).try_for_each(|_| self.file.size().and_then(|tag| self.node(tag, 3)))
    }

    /// The number of blocks of a section of version 4.
    fn blocks_4(&mut self) -> Result<u64> {
        Ok([
            self.file.size()?,
            self.file.size()?,
            self.file.size()?,
            self.file.size()?,
        ][0])
    }

    fn nodes_4(&mut self) -> Result<()> {
        for _ in 0..self.blocks_4()? {
            let [dimension, _, is_parametric] =
                [self.file.int()?, self.file.int()?, self.file.int()?];
            let tags = (0..self.file.size()?)
                .map(|_| self.file.size())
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
        let (dimension, count) = shape(element_type).map_err(|message| self.file.error(message))?;
        let tags = (0..count)
            .map(|_| self.file.size())
            .collect::<Result<Vec<_>>>()?;
        let place = |tag| {
            self.nodes.get(tag).copied().ok_or_else(|| {
                self.file
                    .error(format!("node {tag} does not exist; save the mesh again"))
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
            _ => self.contents.point_groups.extend(groups),
        }
        Ok(())
    }

    fn elements_2(&mut self) -> Result<()> {
        // A binary file gives the type and the number of tags once for each run of elements.
        let [mut element_type, mut left_in_run, mut tags] = [0; 3];
        for _ in 0..self.count_2()? {
            if self.file.is_binary && left_in_run <= 0 {
                [element_type, left_in_run, tags] =
                    [self.file.int()?, self.file.int()?, self.file.int()?];
            }
            left_in_run = left_in_run.saturating_sub(1);
            self.file.size()?;
            if !self.file.is_binary {
                [element_type, tags] = [self.file.int()?, self.file.int()?];
            }
            let tags = (0..tags)
                .map(|_| self.file.int())
                .collect::<Result<Vec<_>>>()?;
            // After the group and the entity come the number of partitions, the element's own, and its neighbours'.
            if let [_, _, count, own, ..] = tags[..]
                && count > 0
                && own > 0
            {
                let named = tags[3..].iter().map(|tag| tag.unsigned_abs());
                self.partitions.highest = named.fold(self.partitions.highest, u32::max);
                self.partitions.present.insert(own.unsigned_abs());
            }
            self.element(element_type, tags.first().map(|group| group.unsigned_abs()))?;
        }
        Ok(())
    }

    fn elements_4(&mut self) -> Result<()> {
        for _ in 0..self.blocks_4()? {
            let [dimension, entity, element_type] =
                [self.file.int()?, self.file.int()?, self.file.int()?];
            let groups = self
                .entities
                .get(&(dimension, entity))
                .cloned()
                .unwrap_or_default();
            for _ in 0..self.file.size()? {
                self.file.size()?;
                self.element(element_type, groups.iter().copied())?;
            }
        }
        Ok(())
    }

    fn finish(mut self, version: Version) -> Result<Contents> {
        let corners = || self.contents.triangles.keys().flatten().copied();
        let Some(first) = corners().next() else {
            let message = "the mesh has no triangles; mesh it in 2D, and if there are physical groups, add a Physical Surface";
            return Err(Error::input(self.file.source, message));
        };
        let size = corners()
            .flat_map(|node| self.contents.points[node])
            .fold(0.0, |size: f64, value| size.max(value.abs()));
        if !corners().all(|node| (self.heights[node] - self.heights[first]).abs() <= FLAT * size) {
            return Err(Error::input(
                self.file.source,
                "the mesh is 3D: its nodes differ in z; mesh a surface in the xy-plane",
            ));
        }
        // Gmsh writes either all partitions into one file, or each into its own.
        let Partitions { present, highest } = &self.partitions;
        if present.len() == 1 || present.len() < *highest as usize {
            let message = format!("this file holds only a part of the domain: {PARTITIONED}");
            return Err(Error::input(self.file.source, message));
        }
        self.contents.is_partitioned = !present.is_empty();
        let mut groups = self
            .contents
            .lines
            .values()
            .chain(self.contents.triangles.values());
        self.contents.lost_its_groups = version == Version::Two && groups.all(BTreeSet::is_empty);
        Ok(self.contents)
    }
}
