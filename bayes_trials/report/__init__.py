"""A small document model and its renderers."""
