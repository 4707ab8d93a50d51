//! A ready-made design matrix: a table with one row for each scan, or FSL's `design.mat`.

use std::path::Path;

use super::confounds::Regressor;
use super::table::Table;
use super::{Warnings, text};
use crate::error::{Error, Result};

#[derive(Debug, Clone, PartialEq)]
pub struct DesignTable {
    pub columns: Vec<Regressor>,
    /// FSL filters the data apart from its design, so its matrix has no drift terms.
    pub expects_filtered_data: bool,
}

pub fn is_fsl_matrix(text: &str) -> bool {
    text.lines().any(|line| line.trim_start().starts_with("/Matrix"))
}

pub fn read(path: &Path, warnings: &mut Warnings) -> Result<DesignTable> {
    let mut text = text::read(path, warnings)?;
    let is_fsl = is_fsl_matrix(&text);
    if is_fsl {
        if text.contains("/NumContrasts") {
            return Err(Error::file(
                path,
                "this is FSL's file of contrasts",
                "Give design.mat, and the contrast with --contrast",
            ));
        }
        text = text
            .lines()
            .map(|line| if line.trim_start().starts_with('/') { "" } else { line })
            .collect::<Vec<_>>()
            .join("\n");
    }
    let mut columns: Vec<Regressor> = Vec::new();
    for (column, number) in Table::parse(path, &text)?.numeric_columns()?.into_iter().zip(1..) {
        let name = column.name.unwrap_or_else(|| format!("ev{number}"));
        if columns.iter().any(|earlier| earlier.name == name) {
            return Err(Error::file(path, format!("two columns are named \"{name}\""), "Rename one"));
        }
        let values = column.values?;
        if let Some(scan) = values.iter().position(Option::is_none) {
            return Err(Error::file(
                path,
                format!("column \"{name}\" has no value in data row {}", scan + 1),
                "Fill it in",
            ));
        }
        columns.push(Regressor { name, values: values.into_iter().flatten().collect() });
    }
    Ok(DesignTable { columns, expects_filtered_data: is_fsl })
}
