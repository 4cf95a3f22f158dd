//! Several levels at once, the most costly first.

use std::sync::Mutex;
use std::thread;

use crate::memory;
use crate::source::Planned;

/// Where the levels do their work.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    ThisProcess,
    OtherProcesses,
}

struct Queue<'a, T> {
    /// The most costly last.
    waiting: Vec<&'a Planned>,
    running: usize,
    free_memory: f64,
    ended: Vec<(u32, T)>,
}

impl<'a, T> Queue<'a, T> {
    /// The most costly level that fits beside those that are running.
    fn start(&mut self) -> Option<&'a Planned> {
        let fits = |level: &&Planned| self.running == 0 || memory_of(level) <= self.free_memory;
        let level = self.waiting.remove(self.waiting.iter().rposition(fits)?);
        self.running += 1;
        self.free_memory -= memory_of(level);
        Some(level)
    }

    fn finish(&mut self, level: &Planned, result: T) {
        self.running -= 1;
        self.free_memory += memory_of(level);
        self.ended.push((level.number, result));
    }
}

fn memory_of(level: &Planned) -> f64 {
    level.memory.unwrap_or(0.0)
}

/// Calls `solve` on every level, up to `jobs` at once, and gives each one's number and result.
pub(super) fn run<T: Send>(
    levels: &[&Planned],
    jobs: usize,
    place: Place,
    solve: impl Fn(&Planned) -> T + Sync,
) -> Vec<(u32, T)> {
    let mut waiting = levels.to_vec();
    waiting.sort_by(|a, b| a.work.total_cmp(&b.work).then(a.number.cmp(&b.number)));
    let available = (place == Place::ThisProcess)
        .then(memory::available)
        .flatten();
    let queue = Mutex::new(Queue {
        waiting,
        running: 0,
        free_memory: available.unwrap_or(f64::INFINITY),
        ended: Vec::new(),
    });
    let locked = || queue.lock().expect("no holder panics");
    // A lane that finds nothing to fit ends. It never waits, so the pool cannot deadlock; the
    // lane that frees the memory takes over what is left.
    let lane = || {
        loop {
            let Some(level) = locked().start() else { break };
            let result = solve(level);
            locked().finish(level, result);
        }
    };
    let lanes = 0..jobs.min(levels.len());
    match place {
        // A thread whose lane has ended helps with the loops of the levels that remain.
        Place::ThisProcess => rayon::scope(|scope| lanes.for_each(|_| scope.spawn(|_| lane()))),
        Place::OtherProcesses => thread::scope(|scope| lanes.for_each(|_| drop(scope.spawn(lane)))),
    }
    queue.into_inner().expect("no holder panics").ended
}
