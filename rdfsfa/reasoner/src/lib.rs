//! Joins strata, Datalog and the DL calculus into answers and findings.
