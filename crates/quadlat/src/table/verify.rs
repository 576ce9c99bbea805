//! Checking a whole table from its Gram matrices alone.

use rayon::prelude::*;
use rusqlite::types::Value;

use super::columns::{CLASS_COLUMNS, Column, GENUS_COLUMNS, cell, shown, text_of, word_of};
use super::entry::{Described, Describer, Entry, Status, form_in, label_of};
use super::file::select;
use super::read::{Table, TableSummary, stored_genus, theta_bound};
use crate::arith::Context;
use crate::error::{Error, ErrorKind, Result, excerpt};
use crate::form::Form;
use crate::genus::{Genus, GenusRange};

/// Genera are checked in parallel, in batches of about this many rows.
const BATCH: usize = 2000;

impl Table {
    /// Checks every row, with no search: it recomputes each column from the symbol or the Gram matrix.
    ///
    /// The classes of a genus must lie in it and be distinct, those of a complete one must add up to its
    /// mass, and no genus of a finished range may be missing. The first fault is refused as
    /// [`ErrorKind::Obstructed`]. A genus that is marked as incomplete is no fault.
    pub fn verify(&self, context: &Context) -> Result<TableSummary> {
        self.check(context).map_err(|error| match error.kind() {
            ErrorKind::Invalid | ErrorKind::Obstructed => Error::obstructed(format!("the table is wrong: {error}")),
            _ => error,
        })
    }

    fn check(&self, context: &Context) -> Result<TableSummary> {
        self.check_file()?;
        let theta_bound = theta_bound(&self.connection())?;
        let (mut labels, mut summary, total) = (self.labels(), TableSummary::default(), self.summary()?.genera);
        loop {
            let (mut batch, mut rows) = (Vec::new(), 0);
            while rows < BATCH
                && let Some(label) = labels.next()?
            {
                let entry = self.entry(&label, true)?.ok_or_else(|| Error::invalid("a label is not text"))?;
                rows += 1 + entry.classes.len();
                summary.count(&entry.genus);
                batch.push(entry);
            }
            let fault = batch.par_iter().find_map_first(|entry| {
                let error = check_entry(entry, theta_bound, context).err()?;
                Some(Error::new(error.kind(), format!("in the genus {}, {error}", shown(&entry.genus[0]))))
            });
            fault.map_or(Ok(()), Err)?;
            context.report(
                "verifying genera",
                summary.genera,
                Some(summary.genera as f64 / total.max(summary.genera).max(1) as f64),
            )?;
            if batch.is_empty() {
                return self.check_coverage(context).map(|()| summary);
            }
        }
    }

    fn check_file(&self) -> Result<()> {
        let connection = self.connection();
        if let Some(fault) =
            select(&connection, "PRAGMA quick_check(1)", [])?.pop().filter(|row| text_of(&row[0]) != "ok")
        {
            return Err(Error::invalid(format!("the file is damaged: {}", shown(&fault[0]))));
        }
        let orphans = "SELECT label FROM classes WHERE label NOT IN (SELECT label FROM genera) LIMIT 1";
        match select(&connection, orphans, [])?.pop() {
            Some(orphan) => Err(Error::invalid(format!("the genus {} has classes but no row", shown(&orphan[0])))),
            None => Ok(()),
        }
    }

    fn check_coverage(&self, context: &Context) -> Result<()> {
        let cells = select(&self.connection(), "SELECT positive, negative, det, even FROM coverage", [])?;
        for cell in cells {
            let [plus, minus, det, even] = [0, 1, 2, 3].map(|index| word_of(&cell[index]).unwrap_or(0).unsigned_abs());
            let range = GenusRange::of_signature((plus as usize, minus as usize), det..=det)?;
            for genus in if even == 1 { range.even() } else { range.odd() }.genera(context) {
                let label = label_of(&genus?);
                if stored_genus(&self.connection(), &label)?.is_none() {
                    return Err(Error::invalid(format!(
                        "the genus {} is missing from a finished range",
                        excerpt(label)
                    )));
                }
            }
        }
        Ok(())
    }
}

fn check_entry(entry: &Entry, theta_bound: Option<u32>, context: &Context) -> Result<()> {
    let genus: Genus = text_of(cell(GENUS_COLUMNS, &entry.genus, "symbol")).parse()?;
    let is_complete = word_of(cell(GENUS_COLUMNS, &entry.genus, "complete")) == Some(1);
    let describer = Describer::new(&genus, theta_bound, context)?;
    let check_class = |stored: &Vec<Value>| {
        let form = form_in(stored)?;
        if !genus.contains(&form, context)? {
            return Err(Error::invalid(format!(
                "the form {} lies in another genus",
                excerpt(format!("{:?}", form.gram()))
            )));
        }
        let order = form.aut_order(context)?;
        let class = describer.class(form, order)?;
        // The Gram matrix is a key, so forms that are each canonical are pairwise not isometric.
        agree(&CLASS_COLUMNS[1..], &stored[1..], &class.cells[1..]).map(|()| class)
    };
    let checked: Vec<Result<Described>> = entry.classes.par_iter().map(check_class).collect();
    let classes: Vec<Described> = checked.into_iter().collect::<Result<_>>()?;
    let mass = describer.mass_of(classes.iter().map(|class| class.order.as_ref()));
    if is_complete && !(mass.is_some() && mass.as_ref() == describer.mass()) {
        genus.verify_classes(&classes.iter().map(|class| class.form.clone()).collect::<Vec<Form>>(), context)?;
    }
    let expected = describer.entry(classes, if is_complete { Status::Complete } else { Status::Running });
    // Why an incomplete search stopped is history, and cannot be recomputed.
    let known = GENUS_COLUMNS.iter().take_while(|column| is_complete || column.0 != "stopped").count();
    agree(&GENUS_COLUMNS[..known], &entry.genus, &expected.genus)?;
    let mut pairs = entry.classes.iter().zip(&expected.classes).filter(|_| is_complete);
    pairs.try_for_each(|(stored, expected)| agree(CLASS_COLUMNS, stored, expected))
}

fn agree(columns: &[Column], stored: &[Value], expected: &[Value]) -> Result<()> {
    match columns.iter().zip(stored.iter().zip(expected)).find(|(_, (stored, expected))| stored != expected) {
        Some(((name, _), (stored, expected))) => {
            Err(Error::invalid(format!("{name} is {}, but should be {}", shown(stored), shown(expected))))
        }
        None => Ok(()),
    }
}
