//! What a Gmsh file holds, and the mesh that it makes.

use std::collections::{BTreeMap, BTreeSet};

use tifiss_core::mesh::{Mesh, MeshBuilder};

use super::group::{Dimension, Group};

/// Points, and each element, by its corners in ascending order, with the numbers of its groups.
#[derive(Default)]
pub(super) struct Contents {
    pub points: Vec<[f64; 2]>,
    pub point_groups: BTreeSet<u32>,
    pub lines: BTreeMap<[usize; 2], BTreeSet<u32>>,
    pub triangles: BTreeMap<[usize; 3], BTreeSet<u32>>,
    pub names: BTreeMap<(Dimension, u32), String>,
    pub is_periodic: bool,
    pub is_partitioned: bool,
    /// No element is in a group, in a version of the format where `Mesh.SaveAll` has that effect.
    pub lost_its_groups: bool,
}

impl Contents {
    /// The mesh, with its inner curves, and the groups that have a part of it.
    pub fn build(&self) -> tifiss_core::Result<(Mesh, Vec<Group>)> {
        // A label is the place of a set of groups among all sets. The empty set comes first, as label 0.
        let none = BTreeSet::new();
        let all = self.lines.values().chain(self.triangles.values());
        let sets = Vec::from_iter(all.chain([&none]).collect::<BTreeSet<_>>());
        let label = |set: &BTreeSet<u32>| sets.partition_point(|&other| other < set) as u32;
        let mut builder = MeshBuilder::new(self.points.clone());
        for (&corners, set) in &self.triangles {
            builder.triangle(corners, label(set));
        }
        for (&ends, set) in &self.lines {
            builder.label(ends, label(set)).curve(ends, label(set));
        }
        let mesh = builder.build()?;

        let on_edges = mesh
            .boundary()
            .chain(mesh.curves())
            .map(|(_, label)| (Dimension::Curve, label));
        let on_triangles = mesh
            .triangles()
            .map(|t| (Dimension::Surface, mesh.region(t)));
        let mut labels = BTreeMap::<_, Vec<_>>::new();
        for (dimension, label) in on_edges.chain(on_triangles).collect::<BTreeSet<_>>() {
            for &number in sets[label as usize] {
                labels.entry((dimension, number)).or_default().push(label);
            }
        }
        let groups = labels
            .into_iter()
            .map(|(key, labels)| self.group(key, labels));
        Ok((mesh, groups.collect()))
    }

    /// Every group that the file mentions, be it a part of the mesh or not. They have no labels.
    pub fn declared_groups(&self) -> Vec<Group> {
        let mut keys: BTreeSet<_> = self.names.keys().copied().collect();
        keys.extend(
            self.point_groups
                .iter()
                .map(|&number| (Dimension::Point, number)),
        );
        keys.extend(
            self.lines
                .values()
                .flatten()
                .map(|&number| (Dimension::Curve, number)),
        );
        keys.extend(
            self.triangles
                .values()
                .flatten()
                .map(|&number| (Dimension::Surface, number)),
        );
        keys.into_iter()
            .map(|key| self.group(key, Vec::new()))
            .collect()
    }

    /// For each group with lines that are no edge of a triangle, the midpoint of one of them.
    pub fn stray_lines(&self) -> BTreeMap<u32, [f64; 2]> {
        let mut stray: BTreeSet<_> = self.lines.keys().copied().collect();
        for edge in self
            .triangles
            .keys()
            .flat_map(|&[a, b, c]| [[a, b], [a, c], [b, c]])
        {
            stray.remove(&edge);
        }
        let mut places = BTreeMap::new();
        for ends in stray {
            let [a, b] = ends.map(|end| self.points[end]);
            let midpoint = [0, 1].map(|k| (a[k] + b[k]) / 2.0);
            places.extend(self.lines[&ends].iter().map(|&number| (number, midpoint)));
        }
        places
    }

    fn group(&self, key @ (dimension, number): (Dimension, u32), labels: Vec<u32>) -> Group {
        Group {
            dimension,
            number,
            name: self.names.get(&key).cloned(),
            labels,
        }
    }
}
