//! Parallel work whose output keeps the order of its items, in bounded memory.
//!
//! Each thread draws a numbered batch of items and prints it into a buffer. The batch whose turn it
//! is writes straight through; a later one is parked when it ends, or waits if its buffer fills.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use quadlat::{Context, Error, ErrorKind, Result};

use crate::print::{Format, Page, Printer};
use crate::progress::Bar;

/// Batches grow or shrink to take about this long: long enough to make locks and writes cheap.
const BATCH_TIME: Duration = Duration::from_millis(1);
const MAX_BATCH: usize = 512;
/// The most output that waits for its turn: in all ended batches, and in each running one.
const MAX_PARKED: usize = 16 << 20;
const MAX_HELD: usize = 4 << 20;
/// What a parked batch costs besides its bytes.
const PARKING_COST: usize = 256;

pub struct Queue<'a> {
    format: Format,
    context: &'a Context,
    bar: Option<&'a Bar>,
    total: Option<u64>,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    turn: u64,
    parked: BTreeMap<u64, (Page, Result<()>)>,
    parked_bytes: usize,
    items_done: u64,
    /// Some batch has failed, so no more are drawn.
    closed: bool,
    /// The first failure in the order of the items, once all before it has been written.
    failure: Option<Error>,
    has_written: bool,
}

impl<'a> Queue<'a> {
    pub fn new(format: Format, context: &'a Context, bar: Option<&'a Bar>, total: Option<u64>) -> Self {
        Self { format, context, bar, total, state: Mutex::default(), changed: Condvar::new() }
    }

    pub fn run_once(self, work: impl FnOnce(&mut Printer) -> Result<()>) -> Result<()> {
        let mut out = Printer::new(self.format, &self);
        let outcome = work(&mut out);
        self.end_batch(0, 0, out.page(), outcome);
        self.outcome()
    }

    /// `draw(n)` gives the next items, at most `n` of them, and none only at the end.
    pub fn run<T>(
        self,
        draw: impl FnMut(usize) -> Vec<T> + Send,
        work: impl Fn(T, &mut Printer) -> Result<()> + Sync,
    ) -> Result<()> {
        let source = Mutex::new((0, draw));
        // A broadcast job cannot be stolen, so no thread ever waits for a batch that lies under it on its own stack.
        rayon::broadcast(|_| {
            let _guard = StopOnPanic(&self);
            let (mut out, mut size) = (Printer::new(self.format, &self), 1);
            while !self.wait_until(|state| state.closed || state.parked_bytes < MAX_PARKED).closed {
                let (number, batch) = {
                    let Ok(mut source) = source.lock() else { return };
                    source.0 += 1;
                    (source.0 - 1, source.1(size))
                };
                let (start, length) = (Instant::now(), batch.len());
                if length == 0 {
                    return;
                }
                out.begin(number);
                let outcome = batch.into_iter().try_for_each(|item| work(item, &mut out));
                let each = start.elapsed().as_nanos() / length as u128;
                size = ((BATCH_TIME.as_nanos() / each.max(1)) as usize).clamp(1, MAX_BATCH.min(4 * size));
                self.end_batch(number, length, out.page(), outcome);
            }
        });
        self.outcome()
    }

    /// Writes the page of a running batch if it is its turn, and waits for that if the page is long.
    pub fn offer(&self, number: u64, page: &mut Page) -> Result<()> {
        let may_hold = page.bytes.len() < MAX_HELD;
        let mut state = self.wait_until(|state| may_hold || state.turn == number || state.failure.is_some());
        if state.failure.is_some() {
            return Err(Error::new(ErrorKind::Cancelled, "an earlier item failed"));
        }
        if state.turn == number { self.write(&mut state, page) } else { Ok(()) }
    }

    fn end_batch(&self, number: u64, length: usize, page: &mut Page, outcome: Result<()>) {
        let mut state = self.lock();
        state.items_done += length as u64;
        state.closed |= outcome.is_err();
        if state.turn == number {
            self.pass_turn(&mut state, page, outcome);
            while let Some((mut page, outcome)) = state.take_parked() {
                self.pass_turn(&mut state, &mut page, outcome);
            }
            self.changed.notify_all();
        } else {
            // A copy leaves the thread its grown buffer.
            state.parked_bytes += page.bytes.len() + PARKING_COST;
            state.parked.insert(number, (page.clone(), outcome));
            page.bytes.clear();
        }
        if let Some(bar) = self.bar {
            bar.advance(state.items_done, self.total);
        }
    }

    fn pass_turn(&self, state: &mut State, page: &mut Page, outcome: Result<()>) {
        match self.write(state, page).and(outcome) {
            Ok(()) => state.turn += 1,
            Err(error) => self.stop(state, error),
        }
    }

    fn stop(&self, state: &mut State, error: Error) {
        state.closed = true;
        state.failure.get_or_insert(error);
        self.context.cancel();
    }

    fn write(&self, state: &mut State, page: &mut Page) -> Result<()> {
        if page.bytes.is_empty() {
            return Ok(());
        }
        let (heading, bytes) = if state.has_written { (&[][..], &page.bytes[..]) } else { page.as_first() };
        state.has_written = true;
        let write = || {
            let mut stdout = io::stdout().lock();
            stdout.write_all(heading).and_then(|()| stdout.write_all(bytes))
        };
        let written = match self.bar {
            Some(bar) if io::stdout().is_terminal() => bar.hidden(write),
            _ => write(),
        };
        page.bytes.clear();
        written.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Error::new(ErrorKind::Cancelled, "the output was closed"),
            _ => Error::new(ErrorKind::Io, format!("cannot write the output: {error}")),
        })
    }

    /// Waits, and meanwhile helps with the parallel work inside other batches.
    fn wait_until(&self, ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        loop {
            let state = self.lock();
            if ready(&state) {
                return state;
            }
            drop(self.changed.wait_timeout(state, BATCH_TIME));
            while rayon::yield_now() == Some(rayon::Yield::Executed) {}
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn outcome(&self) -> Result<()> {
        self.lock().failure.take().map_or(Ok(()), Err)
    }
}

impl State {
    fn take_parked(&mut self) -> Option<(Page, Result<()>)> {
        let batch = self.parked.remove(&self.turn)?;
        self.parked_bytes -= batch.0.bytes.len() + PARKING_COST;
        Some(batch)
    }
}

/// Keeps the other threads from waiting for ever on a batch that has panicked.
struct StopOnPanic<'a>(&'a Queue<'a>);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.stop(&mut self.0.lock(), Error::new(ErrorKind::Internal, "a thread panicked"));
        }
    }
}
