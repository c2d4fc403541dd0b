//! The commands that read experiment files without solving: check and plan.

use tifiss_repro::{Archive, Result, Table};

use crate::arguments::{Format, Inputs};
use crate::inputs;
use crate::output::{self, line};

pub fn check(inputs: &Inputs) -> Result<()> {
    for experiment in inputs::experiments(inputs)? {
        experiment.check()?;
        line(format_args!(
            "ok  {}  input hash {}",
            inputs::label(experiment.name(), experiment.changes()),
            experiment.input_hash()
        ));
    }
    Ok(())
}

pub fn plan(archive: &Archive, inputs: &Inputs, format: Format) -> Result<()> {
    let mut table = Table::default();
    for (number, experiment) in (1_usize..).zip(inputs::experiments(inputs)?) {
        let entry = archive.entry_for(&experiment);
        let state = match archive.find(&experiment) {
            Ok(Some(_)) => "archived",
            Ok(None) => "to run",
            Err(_) => "corrupt",
        };
        let cells = [
            ("number", number.to_string()),
            ("folder", entry.path().display().to_string()),
            ("state", state.into()),
        ];
        let mesh = experiment
            .mesh_file()
            .map(|path| ("mesh", path.display().to_string()));
        table.push_named(
            cells.into_iter().chain(mesh).chain(
                experiment
                    .changes()
                    .iter()
                    .map(|(key, value)| (&**key, value.clone())),
            ),
        );
    }
    output::table(&table, format);
    Ok(())
}
