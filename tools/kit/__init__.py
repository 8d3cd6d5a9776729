"""Builds the folder that installs eegscreen from a USB stick. `stick/` is copied into it."""
