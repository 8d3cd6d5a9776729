"""Builds for ARM and runs it under emulation, on a Debian x86 machine."""
