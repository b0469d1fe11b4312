//! Plain tables from spreadsheets, scripts and textbooks: coordinate lists and distance matrices.

mod columns;
mod coordinates;
mod matrix;
mod number;
mod sheet;

pub(crate) use number::plain_number;

use crate::error::Result;
use crate::{Form, Loaded, ReadOptions};
use sheet::Sheet;

pub(crate) fn read(text: &str, name: &str, options: &ReadOptions) -> Result<Loaded> {
    let sheet = Sheet::new(text, options.decimal)?;
    let wants_coordinates = options.form == Some(Form::Coordinates) || !options.columns.is_empty();
    let as_matrix = if wants_coordinates { None } else { matrix::read(&sheet, name, options)? };
    let (instance, form) = match as_matrix {
        Some(found) => found,
        None => coordinates::read(&sheet, name, options)?,
    };
    Ok(Loaded::new(instance, format!("{form}, {}", sheet.describe()), sheet.warnings))
}
