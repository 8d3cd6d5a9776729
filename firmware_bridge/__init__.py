"""Bytes to samples: the OpenBCI Cyton over a serial port, and its emulator."""
