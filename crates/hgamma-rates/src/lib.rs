//! Fit and judge orders of convergence.
