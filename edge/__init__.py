"""Screen a person for epilepsy from a few minutes of resting EEG."""
