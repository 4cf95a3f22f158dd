//! Tables, plots and pages from the results of a convergence study.
