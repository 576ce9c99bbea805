//! The INPUT argument: a literal, a file or standard input.

use std::ffi::OsStr;
use std::io::{BufRead, Read};
use std::sync::Arc;

use quadlat::{Context, Error, Form, Integer, Matrix, Rational, Result};

use crate::arguments::invalid;

/// The whole text of a literal, a file or standard input, for an argument that is not a form.
pub fn read_text(argument: &OsStr) -> Result<String> {
    let mut text = String::new();
    if argument == "-" {
        std::io::stdin().read_to_string(&mut text).map_err(|error| invalid(error.to_string()))?;
        return Ok(text);
    }
    Ok(std::fs::read_to_string(argument).unwrap_or_else(|_| argument.to_string_lossy().into_owned()))
}

pub struct Source(std::vec::IntoIter<Passage>);

#[derive(Clone)]
pub struct Passage(usize, String);

impl Source {
    pub fn open(argument: &OsStr) -> Result<Self> {
        let text = read_text(argument)?;
        let lines = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty());
        Ok(Self(lines.map(|(i, line)| Passage(i + 1, line.into())).collect::<Vec<_>>().into_iter()))
    }

    pub fn take_ready(&mut self, most: usize) -> Vec<Result<Passage>> {
        self.take(most).collect()
    }

    pub fn pairs(a: &OsStr, b: &OsStr) -> Result<impl Iterator<Item = Result<(Passage, Passage)>> + use<>> {
        Ok(Self::open(a)?.0.zip(Self::open(b)?.0).map(Ok))
    }
}

impl Iterator for Source {
    type Item = Result<Passage>;
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(Ok)
    }
}

impl Passage {
    pub fn read(self, _double: bool, context: &Context) -> Result<Input<'_>> {
        let rows =
            self.1.split(']').map(|row| row.split(['[', ',', ' ']).filter(|x| !x.is_empty()).map(str::parse).collect());
        let rows: Vec<Vec<Integer>> = rows.collect::<Result<_>>()?;
        Ok(Input { line: self.0, form: Form::from_rows(rows.into_iter().filter(|row| !row.is_empty()))?, context })
    }
}

/// One input: a form or a genus.
pub struct Input<'a> {
    line: usize,
    form: Form,
    context: &'a Context,
}

impl Input<'_> {
    /// The form, or a form in the genus.
    pub fn form(&self) -> Result<&Form> {
        Ok(&self.form)
    }

    /// The Gram matrix, which here may have fractions.
    pub fn rational_gram(&self) -> Result<Matrix<Rational>> {
        Matrix::from_rows(self.form.gram().rows())
    }

    /// The error, with the place of this input before its message.
    pub fn locate(&self, error: Error) -> Error {
        Error::new(error.kind(), format!("line {}: {error}", self.line))
    }
}
