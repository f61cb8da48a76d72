//! Confidence regions for the place of a peak.
