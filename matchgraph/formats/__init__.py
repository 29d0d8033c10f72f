"""Readers of files, one format to a module."""
