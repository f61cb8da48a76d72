//! Effect sizes at peaks, corrected for their selection.
