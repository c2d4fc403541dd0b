//! The fields of an elastic snapshot that follow from those in its files.

/// The components of a stress.
pub(crate) const STRESSES: [&str; 4] = ["stress_xx", "stress_yy", "stress_xy", "stress_zz"];
pub(crate) const VON_MISES: &str = "von_mises";

/// Fields by their names, each with its values at the same points.
pub(crate) type Fields = Vec<(String, Vec<f64>)>;

/// A function of other fields.
pub(super) struct Derived {
    pub name: &'static str,
    pub parts: &'static [&'static str],
    pub value: fn(&[f64]) -> f64,
}

const ALL: [Derived; 4] = [
    Derived {
        name: "displacement",
        parts: &["displacement_x", "displacement_y"],
        value: length,
    },
    Derived {
        name: "dual",
        parts: &["dual_x", "dual_y"],
        value: length,
    },
    Derived {
        name: "variance",
        parts: &["variance_x", "variance_y"],
        value: |parts| parts[0] + parts[1],
    },
    Derived {
        name: VON_MISES,
        parts: &STRESSES,
        value: von_mises,
    },
];

fn length(parts: &[f64]) -> f64 {
    parts[0].hypot(parts[1])
}

/// From the [components](STRESSES). The engine has it too, but figures are drawn without that.
fn von_mises(stress: &[f64]) -> f64 {
    let [xx, yy, xy, zz] = [0, 1, 2, 3].map(|k| stress[k]);
    let normal = (xx - yy).hypot(yy - zz).hypot(zz - xx);
    (normal / 2_f64.sqrt()).hypot(3_f64.sqrt() * xy)
}

impl Derived {
    /// The field of this name with the places of its parts, if these fields have them.
    pub fn among(fields: &Fields, name: &str) -> Option<(&'static Self, Vec<usize>)> {
        let own = ALL.iter().find(|own| own.name == name)?;
        let place = |part: &&str| fields.iter().position(|field| field.0 == *part);
        Some((own, own.parts.iter().map(place).collect::<Option<_>>()?))
    }
}

/// Adds the fields that follow from these, or brings them up to date.
pub(crate) fn derive(fields: &mut Fields) {
    for name in ALL.iter().map(|own| own.name) {
        let Some((own, places)) = Derived::among(fields, name) else {
            continue;
        };
        let at = |point: usize| {
            (own.value)(&Vec::from_iter(
                places.iter().map(|&part| fields[part].1[point]),
            ))
        };
        let values = (0..fields[places[0]].1.len()).map(at).collect();
        match fields.iter_mut().find(|field| field.0 == name) {
            Some(field) => field.1 = values,
            None => fields.push((name.into(), values)),
        }
    }
}

/// Whether a field jumps between triangles.
pub(crate) fn is_stress(name: &str) -> bool {
    name == VON_MISES || STRESSES.contains(&name)
}
