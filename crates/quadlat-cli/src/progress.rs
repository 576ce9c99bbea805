//! The progress bar, which appears on a terminal once a run has taken half a second.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use quadlat::Progress;

const DELAY: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(80);
const STEPS: u64 = 1000;

pub struct Bar(Mutex<State>);

struct State {
    next_draw: Instant,
    /// How many items of the command's own loop are done, and what share of them, if that is known.
    outer: (u64, Option<f64>),
    drawn: Option<(ProgressBar, bool)>,
}

impl Bar {
    pub fn new() -> Self {
        Self(Mutex::new(State { next_draw: Instant::now() + DELAY, outer: (0, None), drawn: None }))
    }

    /// Hears from a computation in the library.
    pub fn hear(&self, progress: Progress<'_>) {
        let Ok(mut state) = self.0.try_lock() else { return };
        match state.outer {
            (0, _) => state.draw(progress.share, || format!("{}: {}", progress.task, progress.items)),
            (done, share) => state.draw(share, || format!("{done} done; {}: {}", progress.task, progress.items)),
        }
    }

    /// Hears from the command's own loop.
    pub fn advance(&self, done: u64, total: Option<u64>) {
        let Ok(mut state) = self.0.lock() else { return };
        let share = total.map(|total| done as f64 / total.max(1) as f64).or(state.outer.1);
        state.outer = (done, share);
        state.draw(share, || format!("{done} done"));
    }

    /// Hears how far a loop of unknown length has come.
    pub fn set_share(&self, share: Option<f64>) {
        if let Ok(mut state) = self.0.lock() {
            state.outer.1 = share;
        }
    }

    /// Takes the bar off the screen while `write` runs; the next report brings it back.
    pub fn hidden<T>(&self, write: impl FnOnce() -> T) -> T {
        let state = self.0.lock();
        match state.as_ref().ok().and_then(|state| state.drawn.as_ref()) {
            Some((bar, _)) => bar.suspend(write),
            None => write(),
        }
    }
}

impl State {
    fn draw(&mut self, share: Option<f64>, message: impl FnOnce() -> String) {
        let now = Instant::now();
        if now < self.next_draw {
            return;
        }
        self.next_draw = now + REFRESH;
        let (bar, has_share) = self.drawn.get_or_insert_with(|| (ProgressBar::new(STEPS), share.is_none()));
        if *has_share != share.is_some() {
            *has_share = share.is_some();
            let template = if *has_share {
                "{elapsed:>4} [{bar:30}] {percent:>2}% {wide_msg}"
            } else {
                "{elapsed:>4} {spinner} {wide_msg}"
            };
            if let Ok(style) = ProgressStyle::with_template(template) {
                bar.set_style(style.progress_chars("=> "));
            }
        }
        bar.set_position((share.unwrap_or(0.0) * STEPS as f64) as u64);
        bar.set_message(message());
    }
}

impl Drop for State {
    fn drop(&mut self) {
        if let Some((bar, _)) = &self.drawn {
            bar.finish_and_clear();
        }
    }
}
