//! The versions of the dependencies that decide the numbers, as a lock file gives them.

use std::collections::BTreeMap;

/// The crates whose arithmetic reaches a result: dense and sparse kernels, elementary functions and triangulation.
const DECISIVE: [&str; 17] = [
    "faer",
    "faer-traits",
    "gemm",
    "gemm-common",
    "gemm-f64",
    "libm",
    "matrixmultiply",
    "multiversion",
    "nalgebra",
    "nano-gemm",
    "nano-gemm-f64",
    "private-gemm-x86",
    "pulp",
    "robust",
    "simba",
    "spade",
    "sprs",
];

#[derive(Default)]
struct Package<'a> {
    name: &'a str,
    version: &'a str,
    source: Option<&'a str>,
    /// Each is a name, followed by a version and a source as far as the name is ambiguous.
    dependencies: Vec<&'a str>,
}

impl<'a> Package<'a> {
    fn read(block: &'a str) -> Self {
        let mut package = Self::default();
        let lines = block.lines().map(str::trim);
        for line in lines.take_while(|line| !line.starts_with('[')) {
            match line.split('"').collect::<Vec<_>>()[..] {
                ["name = ", name, _] => package.name = name,
                ["version = ", version, _] => package.version = version,
                ["source = ", source, _] => package.source = Some(source),
                ["", dependency, _] => package.dependencies.push(dependency),
                _ => {}
            }
        }
        package
    }

    fn is(&self, dependency: &str) -> bool {
        let mut words = dependency.split(' ');
        let agrees = |source: &str| {
            let source = source.trim_matches(['(', ')']);
            self.source.is_some_and(|own| own.starts_with(source))
        };
        words.next() == Some(self.name)
            && words.next().is_none_or(|version| version == self.version)
            && words.next().is_none_or(agrees)
    }

    /// The version, marked if the code is a patch and not the published one.
    fn exact_version(&self) -> String {
        match self.source.map(|source| source.rsplit_once('#')) {
            None => format!("{}+local", self.version),
            Some(Some((_, commit))) => format!("{}+{commit}", self.version),
            Some(None) => self.version.into(),
        }
    }
}

/// The versions that the engine uses, by name. There are none if this lock file is of a project without the engine.
pub fn versions(lock: &str) -> BTreeMap<String, String> {
    let packages: Vec<_> = lock.split("[[package]]").map(Package::read).collect();
    let mut open = Vec::from_iter(packages.iter().find(|package| package.is("tifiss-core")));
    let mut found = BTreeMap::new();
    while let Some(user) = open.pop() {
        let is_used = |package: &&Package| {
            DECISIVE.contains(&package.name) && user.dependencies.iter().any(|own| package.is(own))
        };
        for package in packages.iter().filter(is_used) {
            if found
                .insert((package.name, package.exact_version()), ())
                .is_none()
            {
                open.push(package);
            }
        }
    }
    let mut versions = BTreeMap::<String, String>::new();
    for (name, version) in found.into_keys() {
        versions
            .entry(name.into())
            .and_modify(|others| *others += &format!(",{version}"))
            .or_insert(version);
    }
    versions
}
