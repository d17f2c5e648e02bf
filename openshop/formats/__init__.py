"""Everything that enters or leaves as text: JSON, imported files, exports."""
