"""A trial's files in, one validated SI record out."""
