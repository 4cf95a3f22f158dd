//! How much memory this machine has.

use sysinfo::{MemoryRefreshKind, System};

/// The bytes that a process can have: the machine's, or its container's if that is less. What
/// other programs hold just now is left out, so that the answer is the same on every run.
pub(crate) fn available() -> Option<f64> {
    let mut system = System::new().ok()?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let machine = Some(system.total_memory()).filter(|&bytes| bytes > 0)?;
    let container = system.cgroup_limits().map(|limits| limits.total_memory);
    Some(container.unwrap_or(machine).min(machine) as f64)
}

/// A number of bytes, in a unit that suits it.
pub(crate) fn show(bytes: f64) -> String {
    let mut amount = bytes;
    for unit in ["kB", "MB", "GB", "TB", "PB", "EB"] {
        amount /= 1000.0;
        if amount < 999.5 {
            let decimals = usize::from(amount < 9.95);
            return format!("{amount:.decimals$} {unit}");
        }
    }
    "over 1000 EB".into()
}

#[cfg(test)]
mod tests {
    #[test]
    fn sizes_are_shown_in_a_fitting_unit() {
        let shown = [1.24e3, 48e6, 999.9e6, 3e16, f64::INFINITY].map(super::show);
        assert_eq!(
            shown,
            ["1.2 kB", "48 MB", "1.0 GB", "30 PB", "over 1000 EB"]
        );
    }
}
