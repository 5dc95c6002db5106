"""Schematics as statements: one way to join wires and pins, and a file for each tool."""
