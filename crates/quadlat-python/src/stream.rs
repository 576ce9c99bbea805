//! The library's lazy lists as Python iterators, fetched in batches without the GIL.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use quadlat::{Context, Result};
use rayon::prelude::*;

use crate::export::Export;
use crate::job::{Job, OrRaise};

/// Batches grow or shrink to take about this long.
const BATCH_TIME: Duration = Duration::from_millis(10);
const MAX_BATCH: usize = 2048;

type Item = Result<Box<dyn Export + Send>>;
type Draw = dyn FnMut(usize, &Context) -> Vec<Item> + Send;

/// A lazy iterator. It computes a few milliseconds ahead, and cannot go on after an interruption.
#[pyclass(frozen, module = "quadlat._native")]
pub struct Stream(Mutex<State>);

struct State {
    job: Job,
    /// `None` after a failure, so that what is left is never mistaken for the end.
    draw: Option<Box<Draw>>,
    ready: VecDeque<Item>,
    size: usize,
}

fn boxed(item: impl Export + Send + 'static) -> Box<dyn Export + Send> {
    Box::new(item)
}

impl Stream {
    /// `start` makes the iterator, which has to use the context that it is given.
    pub fn new<I, T>(py: Python<'_>, start: impl FnOnce(&Context) -> Result<I> + Send) -> PyResult<Self>
    where
        I: Iterator<Item = Result<T>> + Send + 'static,
        T: Export + Send + 'static,
    {
        let job = Job::new(py)?;
        let mut items = job.run(py, start)?.fuse();
        Ok(Self::drawing(job, move |most, _| items.by_ref().take(most).map(|item| item.map(boxed)).collect()))
    }

    /// The items of an iterator after `work`, which runs on all threads.
    pub fn mapped<S: Send, T: Export + Send + 'static>(
        job: Job,
        mut items: impl Iterator<Item = Result<S>> + Send + 'static,
        work: impl Fn(S, &Context) -> Result<T> + Send + Sync + 'static,
    ) -> Self {
        Self::drawing(job, move |most, context| {
            let batch: Vec<Result<S>> = items.by_ref().take(most).collect();
            batch.into_par_iter().map(|item| work(item?, context).map(boxed)).collect()
        })
    }

    fn drawing(job: Job, draw: impl FnMut(usize, &Context) -> Vec<Item> + Send + 'static) -> Self {
        Self(Mutex::new(State { job, draw: Some(Box::new(draw)), ready: VecDeque::new(), size: 1 }))
    }
}

impl State {
    fn next(&mut self, py: Python<'_>) -> PyResult<Option<Box<dyn Export + Send>>> {
        let draw = self
            .draw
            .as_mut()
            .ok_or_else(|| PyRuntimeError::new_err("the iterator was interrupted; start it again"))?;
        if self.ready.is_empty() {
            let (start, size) = (Instant::now(), self.size);
            self.ready = self.job.run(py, |context| Ok(draw(size, context)))?.into();
            self.size = ((size as f64 * BATCH_TIME.div_duration_f64(start.elapsed())) as usize)
                .clamp(1, MAX_BATCH.min(4 * size));
        }
        self.ready.pop_front().transpose().or_raise()
    }
}

#[pymethods]
impl Stream {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        // Waiting for the lock with the GIL held could deadlock; a generator refuses likewise.
        let mut state = self.0.try_lock().map_err(|_| PyRuntimeError::new_err("the iterator is already running"))?;
        let item = state.next(py).inspect_err(|_| state.draw = None)?;
        item.map(|item| item.export(py)).transpose()
    }
}
