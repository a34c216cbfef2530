//! A sign of life on a terminal, once work has taken a while.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

const DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// Clears its line when dropped. The default shows nothing.
#[derive(Default)]
pub struct Progress {
    done: Arc<AtomicU64>,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// A bar for work of several steps, and a spinner for work of one.
    pub fn show(activity: &'static str, steps: usize) -> Progress {
        let done = Arc::new(AtomicU64::new(0));
        let (stop, stopped) = mpsc::channel();
        let counter = Arc::clone(&done);
        let paint = move || {
            let goes_on = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if !goes_on(DELAY) {
                return;
            }
            let template = if steps > 1 { "{msg} {bar:30} {pos}/{len} {elapsed}" } else { "{msg} {spinner} {elapsed}" };
            let style = ProgressStyle::with_template(template).expect("the template is well formed");
            let bar = ProgressBar::new(steps as u64).with_style(style).with_message(activity).with_elapsed(DELAY);
            while goes_on(TICK) {
                bar.set_position(counter.load(Ordering::Relaxed));
                bar.tick();
            }
            bar.finish_and_clear();
        };
        Progress { done, painter: thread::Builder::new().spawn(paint).ok().map(|painter| (stop, painter)) }
    }

    pub fn step(&self) {
        self.done.fetch_add(1, Ordering::Relaxed);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            let _ = painter.join();
        }
    }
}
