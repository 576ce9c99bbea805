//! The columns of a table: the one list from which the schema, the queries and the rows are made.

use rusqlite::types::Value;

use crate::arith::{Integer, Rational};
use crate::error::{Error, Result, excerpt};
use crate::matrix::Matrix;

/// What a column holds. All but the first two are stored as text, so that no digit is lost.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Flag,
    Word,
    Text,
    Integer,
    Rational,
    Integers,
    Matrix,
}

pub(super) type Column = (&'static str, Kind);

/// The values of one row as SQLite holds them, in the order of its columns.
pub(super) type Cells = Vec<Value>;

pub(super) const GENUS_COLUMNS: &[Column] = &[
    ("label", Kind::Text),
    ("symbol", Kind::Text),
    ("rank", Kind::Word),
    ("signature", Kind::Integers),
    ("det", Kind::Word),
    ("even", Kind::Flag),
    ("level", Kind::Word),
    ("discriminant_group", Kind::Integers),
    ("mass", Kind::Rational),
    ("complete", Kind::Flag),
    ("class_number", Kind::Word),
    ("classes_found", Kind::Word),
    ("mass_found", Kind::Rational),
    ("stopped", Kind::Text),
    ("max_classes", Kind::Word),
    ("max_neighbours", Kind::Word),
];

/// After `label`, which ties a class to its genus.
pub(super) const CLASS_COLUMNS: &[Column] = &[
    ("number", Kind::Word),
    ("gram", Kind::Matrix),
    ("aut_order", Kind::Integer),
    ("minimum", Kind::Word),
    ("kissing_number", Kind::Word),
    ("root_system", Kind::Text),
    ("theta", Kind::Integers),
];

/// The names, each with the prefix, between commas.
pub(super) fn names(prefix: &str, columns: &[Column]) -> String {
    columns.iter().map(|column| format!("{prefix}{}", column.0)).collect::<Vec<_>>().join(", ")
}

pub(super) fn schema() -> String {
    let declare = |columns: &[Column]| -> String {
        let affinity = |kind| if matches!(kind, Kind::Flag | Kind::Word) { "INTEGER" } else { "TEXT" };
        columns.iter().map(|&(name, kind)| format!("  {name} {},\n", affinity(kind))).collect()
    };
    let (genus, class) = (declare(GENUS_COLUMNS), declare(CLASS_COLUMNS));
    format!(
        "CREATE TABLE genera (\n{genus}  PRIMARY KEY (label)\n) WITHOUT ROWID;
CREATE TABLE classes (\n  label TEXT REFERENCES genera,\n{class}  PRIMARY KEY (label, gram)\n) WITHOUT ROWID;
CREATE TABLE coverage (positive INTEGER, negative INTEGER, det INTEGER, even INTEGER,
  PRIMARY KEY (positive, negative, det, even)) WITHOUT ROWID;
CREATE TABLE settings (theta_bound INTEGER);"
    )
}

/// The cell in the column of this name, which is one of `columns`.
pub(super) fn cell<'a>(columns: &[Column], cells: &'a [Value], name: &str) -> &'a Value {
    columns.iter().zip(cells).find(|(column, _)| column.0 == name).map_or(&Value::Null, |found| found.1)
}

pub(super) fn word_of(value: &Value) -> Option<i64> {
    if let Value::Integer(word) = value { Some(*word) } else { None }
}

pub(super) fn text_of(value: &Value) -> &str {
    if let Value::Text(text) = value { text } else { "" }
}

pub(super) fn shown(value: &Value) -> String {
    match value {
        Value::Integer(word) => word.to_string(),
        Value::Text(text) => excerpt(text),
        Value::Null => "null".into(),
        _ => "a value of another type".into(),
    }
}

/// A JSON list without spaces.
pub(super) fn list_text(entries: &[Integer]) -> String {
    let mut text = String::with_capacity(3 * entries.len() + 2);
    push_list(entries, &mut text, Integer::write_to);
    text
}

pub(super) fn matrix_text(matrix: &Matrix) -> String {
    let mut text = String::with_capacity(3 * matrix.height() * (matrix.width() + 1));
    push_list(matrix.rows(), &mut text, |row, text| push_list(row, text, Integer::write_to));
    text
}

fn push_list<T>(items: impl IntoIterator<Item = T>, text: &mut String, push: impl Fn(T, &mut String)) {
    text.push('[');
    for (index, item) in items.into_iter().enumerate() {
        text.push_str(if index > 0 { "," } else { "" });
        push(item, text);
    }
    text.push(']');
}

fn integers(entries: &str) -> Option<Vec<Integer>> {
    entries.split_terminator(',').map(|entry| entry.parse().ok()).collect()
}

pub(super) fn matrix_of(text: &str) -> Option<Matrix> {
    let rows: Option<Vec<_>> = text.strip_prefix("[[")?.strip_suffix("]]")?.split("],[").map(integers).collect();
    Matrix::from_rows(rows?).ok()
}

/// A value in a row of a table.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TableValue {
    /// Unknown, or not defined for this lattice.
    Null,
    /// Yes or no.
    Bool(bool),
    /// An integer.
    Integer(Integer),
    /// A rational number.
    Rational(Rational),
    /// Text.
    Text(String),
    /// A list of integers.
    Integers(Vec<Integer>),
    /// A matrix of integers.
    Matrix(Matrix),
}

impl TableValue {
    fn of(kind: Kind, value: &Value) -> Option<Self> {
        Some(match (kind, value) {
            (_, Value::Null) => Self::Null,
            (Kind::Flag, Value::Integer(flag)) => Self::Bool(*flag != 0),
            (Kind::Word, Value::Integer(word)) => Self::Integer((*word).into()),
            (Kind::Text, Value::Text(text)) => Self::Text(text.clone()),
            (Kind::Integer, Value::Text(text)) => Self::Integer(text.parse().ok()?),
            (Kind::Rational, Value::Text(text)) => Self::Rational(text.parse().ok()?),
            (Kind::Integers, Value::Text(text)) => {
                Self::Integers(integers(text.strip_prefix('[')?.strip_suffix(']')?)?)
            }
            (Kind::Matrix, Value::Text(text)) => Self::Matrix(matrix_of(text)?),
            _ => return None,
        })
    }
}

/// The columns of a genus, by the names of the schema, and after them those of one of its classes, if any.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TableRow {
    fields: Vec<(&'static str, TableValue)>,
}

impl TableRow {
    pub(super) fn of(cells: &[Value]) -> Result<Self> {
        let read = |(&(name, kind), value): (&Column, &Value)| {
            let damaged =
                || Error::invalid(format!("the table is damaged: in {}, {name} is {}", shown(&cells[0]), shown(value)));
            Ok((name, TableValue::of(kind, value).ok_or_else(damaged)?))
        };
        Ok(Self { fields: GENUS_COLUMNS.iter().chain(CLASS_COLUMNS).zip(cells).map(read).collect::<Result<_>>()? })
    }

    /// Each column's name and value, in the order of the schema.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = (&'static str, &TableValue)> {
        self.fields.iter().map(|(name, value)| (*name, value))
    }

    /// The value in the column of this name.
    pub fn get(&self, name: &str) -> Option<&TableValue> {
        self.fields().find(|field| field.0 == name).map(|field| field.1)
    }
}
