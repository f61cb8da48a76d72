//! Classifying studies by their foci.
